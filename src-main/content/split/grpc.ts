// The framing of gRPC (PROTOCOL-HTTP2.md) and of gRPC-Web (PROTOCOL-WEB.md): a flag byte, a length, a message.

import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { parseMediaType } from '../../../src-shared/media-type.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { readFieldBlock } from '../../wire/field-block.ts';
import { ByteQueue } from '../byte-queue.ts';
import type { Bytes } from '../codings.ts';
import { decodeWhole } from '../decode-content.ts';
import { entryHead, type SplitEntry } from './split-entry.ts';

const COMPRESSED = 0x01;
const TRAILERS = 0x80;
const MAX_MESSAGE_BYTES = 64 * 1024 ** 2;
const BYTES = 'application/octet-stream';

/** gRPC-Web's text form is base64 with padding wherever the sender flushed. */
async function* fromBase64(source: Bytes): AsyncGenerator<Buffer> {
  let held = '';
  for await (const bytes of source) {
    const text = held + asBuffer(bytes).toString('latin1').replace(/\s+/g, '');
    const whole = text.length - (text.length % 4);
    held = text.slice(whole);
    for (const run of text.slice(0, whole).split(/=+/)) yield Buffer.from(run, 'base64');
  }
  yield Buffer.from(held, 'base64');
}

function asBytes(note: string, content: Bytes): SplitEntry {
  return { head: entryHead({ label: 'bytes', contentType: BYTES, note }), content };
}

/** The messages of a body with these fields. What cannot be decoded is given as bytes, with the reason. */
export async function* splitGrpc(source: Bytes, fields: readonly Field[]): AsyncGenerator<SplitEntry> {
  const { essence } = parseMediaType(fieldValue(fields, 'content-type'));
  const format = essence.split('+')[1] ?? 'proto';
  const contentType = format === 'proto' ? 'application/protobuf' : format === 'json' ? 'application/json' : BYTES;
  const coding = fieldValue(fields, 'grpc-encoding')?.trim().toLowerCase() ?? 'identity';
  const input = new ByteQueue(essence.includes('-text') ? fromBase64(source) : source);

  for (let prefix = await input.peek(5); prefix.length > 0; prefix = await input.peek(5)) {
    const flags = prefix.readUInt8();
    if (prefix.length < 5 || (flags & ~(COMPRESSED | TRAILERS)) !== 0) {
      return yield asBytes('These bytes do not start as a gRPC message does.', input.stream());
    }
    await input.take(5);
    const size = prefix.readUInt32BE(1);
    if (size > MAX_MESSAGE_BYTES) {
      yield asBytes('A message of over 64 MB is not decoded.', input.stream(size));
      continue;
    }
    const sent = await input.take(size);
    if (sent.length < size)
      return yield asBytes(`The message is cut off after ${sent.length} of ${size} bytes.`, [sent]);

    const compressed = (flags & COMPRESSED) !== 0;
    const { bytes, notes } = await decodeWhole(sent, compressed ? [coding] : []);
    if (compressed && coding === 'identity') yield asBytes('It is compressed, but no grpc-encoding says how.', [sent]);
    else if (notes[0] !== undefined) yield asBytes(notes[0].text, [bytes]);
    else if (flags & TRAILERS) {
      const trailers = readFieldBlock(`${bytes.toString('latin1', 0, 1024 ** 2).trimEnd()}\r\n\r\n`, 0).fields;
      yield { head: entryHead({ label: 'trailers', fields: trailers, contentType: 'text/plain' }), content: [bytes] };
    } else yield { head: entryHead({ label: compressed ? coding : '', contentType }), content: [bytes] };
  }
}
