import { fieldValue } from '../../../src-shared/field.ts';
import { fieldText } from '../../../src-shared/field-text.ts';
import { parseMediaType } from '../../../src-shared/media-type.ts';
import { readFieldBlock } from '../../wire/field-block.ts';
import { ByteQueue } from '../byte-queue.ts';
import type { Bytes } from '../codings.ts';
import { fileNameOf } from '../file-name.ts';
import { entryHead, type SplitEntry } from './split-entry.ts';

const LF = Buffer.from('\n');
const MAX_HEAD_BYTES = 64 * 1024;

/** The next line with its end, or what is left. */
async function readLine(input: ByteQueue): Promise<string> {
  let line = '';
  for await (const bytes of input.streamUntil(LF)) {
    line += bytes.toString('latin1');
    if (line.length > MAX_HEAD_BYTES) throw new Error('the head of a part is over 64 KB');
  }
  return line + (await input.take(1)).toString('latin1');
}

async function readPartHead(input: ByteQueue): Promise<SplitEntry['head']> {
  let text = '';
  for (let line = await readLine(input); line.trim() !== ''; line = await readLine(input)) {
    text += line;
    if (text.length > MAX_HEAD_BYTES) throw new Error('the head of a part is over 64 KB');
  }
  const { fields } = readFieldBlock(`${text}\r\n`, 0);
  const disposition = fieldValue(fields, 'content-disposition');
  const name = fieldText(parseMediaType(disposition).parameters.get('name') ?? '');
  const file = fileNameOf(disposition);
  const contentType = fieldValue(fields, 'content-type') ?? '';
  const label = name && file ? `${name} (${file})` : name || file || parseMediaType(contentType).essence;
  return entryHead({ label, fields, contentType });
}

/** The parts of any `multipart/` body (RFC 2046 §5.1.1), each as it streams by. */
export async function* splitParts(source: Bytes, contentType: string): AsyncGenerator<SplitEntry> {
  const boundary = parseMediaType(contentType).parameters.get('boundary');
  if (!boundary) throw new Error('Content-Type names no boundary');
  const input = new ByteQueue(source);
  const first = Buffer.from(`--${boundary}`, 'latin1');
  for await (const _preamble of input.streamUntil(first));
  if ((await input.take(first.length)).length === 0) throw new Error('the boundary is not in the body');

  let delimiter: Buffer | undefined;
  for (let rest = await readLine(input); rest !== '' && !rest.startsWith('--'); rest = await readLine(input)) {
    // Some senders end their lines with LF alone.
    delimiter ??= Buffer.concat([Buffer.from(rest.endsWith('\r\n') ? '\r\n' : '\n'), first]);
    const head = await readPartHead(input);
    yield { head, content: readPart(input, delimiter, head) };
  }
}

async function* readPart(input: ByteQueue, delimiter: Buffer, head: SplitEntry['head']): AsyncGenerator<Buffer> {
  // An empty part may have no line end of its own before the next boundary.
  const bare = delimiter.subarray(delimiter.indexOf('-'));
  if ((await input.peek(bare.length)).equals(bare)) return void (await input.take(bare.length));
  yield* input.streamUntil(delimiter);
  if ((await input.take(delimiter.length)).length === 0) head.note = 'This part is cut off: no boundary follows it.';
}
