import type { Split } from '../../../src-shared/content.ts';
import type { Exchange, Slot } from '../../../src-shared/exchange.ts';
import type { Field } from '../../../src-shared/field.ts';
import type { BodySource } from '../../../src-shared/ipc/content-calls.ts';
import { parseMediaType } from '../../../src-shared/media-type.ts';
import { CaptureReader } from '../../capture/capture-reader.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { codingsOf } from '../codings.ts';
import type { ProtoSchemas } from '../protobuf/proto-schemas.ts';
import { fixedBytes } from './live-bytes.ts';
import type { BodyOrigin, OpenBody } from './open-body.ts';
import { StoredBytes, WireBytes } from './stored-bytes.ts';

type Unreleased = Omit<BodyOrigin, 'release'>;

const PLAIN = { fields: [], codings: [], messageType: undefined } as const;

function slotOrigin(reader: CaptureReader, exchange: Exchange, slot: Slot, schemas: ProtoSchemas): Unreleased {
  const message = exchange.slots[slot];
  if (message === undefined) throw new Error(`exchange ${exchange.id} has no such message`);
  const side = slot === 'request' || slot === 'sentRequest' ? 'request' : 'response';
  const head = side === 'request' ? new RequestHead(message.head) : new ResponseHead(message.head);
  const { parameters } = parseMediaType(head.get('content-type'));
  const declared = schemas.typeNamed(parameters.get('messagetype') ?? parameters.get('proto'));
  return {
    stored: new StoredBytes(reader, exchange.id, slot, false),
    fields: head.fields,
    codings: codingsOf(head.fields, message.bodyForm),
    url: exchange.url,
    messageType: declared ?? schemas.typeOfCall(exchange.url, side),
  };
}

function messageOrigin(reader: CaptureReader, exchange: Exchange, index: number): Unreleased {
  const [message] = reader.messages(exchange.id, index, undefined, 1);
  if (message === undefined) throw new Error(`exchange ${exchange.id} has no message ${index + 1}`);
  const data = asBuffer(message.data);
  return {
    ...PLAIN,
    stored: fixedBytes(data.length, (start, end) => data.subarray(start, end), message.note ? [message.note] : []),
    fields: message.kind === 'text' ? [['content-type', 'text/plain; charset=utf-8']] : [],
    url: `message-${index + 1}`,
  };
}

/** A body, a whole message or a WebSocket message in the capture at `path`. */
export function capturedOrigin(
  path: string,
  source: Exclude<BodySource, { kind: 'entry' }>,
  schemas: ProtoSchemas,
): BodyOrigin {
  const reader = new CaptureReader(path);
  const release = () => reader.close();
  try {
    const exchange = reader.exchange(source.exchangeId);
    if (exchange === undefined) throw new Error(`there is no exchange ${source.exchangeId}`);
    switch (source.kind) {
      case 'body':
        return { ...slotOrigin(reader, exchange, source.slot, schemas), release };
      case 'message':
        return { ...messageOrigin(reader, exchange, source.index), release };
      case 'wire': {
        const url = `${source.slot}-${exchange.id}.http`;
        return { ...PLAIN, stored: new WireBytes(reader, exchange, source.slot), url, release };
      }
    }
  } catch (error) {
    release();
    throw error;
  }
}

/** One entry of a body that is open, which stays open for as long as the entry is. */
export function entryOrigin(parent: OpenBody, split: Split, index: number): BodyOrigin {
  const { head, content } = parent.list(split).entry(index);
  const fields: Field[] = [['content-type', head.contentType], ...head.fields];
  const { messageType } = parent.hold().origin;
  return {
    stored: content,
    fields,
    codings: [],
    url: `entry-${index + 1}`,
    messageType,
    release: () => parent.release(),
  };
}
