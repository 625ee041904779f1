import { isUtf8 } from 'node:buffer';
import type { Slot, SocketMessage } from '../../../src-shared/exchange.ts';
import type { Failure } from '../../../src-shared/failure.ts';
import type { Field } from '../../../src-shared/field.ts';
import { decodeText, detectCharset, encodeText, looksLikeText } from '../../content/charset.ts';
import { codingsOf } from '../../content/codings.ts';
import { decodeWhole } from '../../content/decode-content.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { type Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import { MAX_WHOLE_BODY, type OutgoingExchange, type OutgoingMessage, wholeBody } from '../outgoing-exchange.ts';
import type { Masker } from './masker.ts';

function maskFields(fields: readonly Field[], masker: Masker): Field[] {
  return fields.map((field) => [field[0], masker.fieldValue(field)]);
}

/** A head with nothing to mask keeps its bytes. A line that is no field cannot be judged, and goes. */
function maskHead(head: Head, masker: Masker, length?: number): string {
  const startLine = masker.text(head.startLine);
  const fields = maskFields(head.fields, masker).map(([name, value]): Field => {
    return [name, length !== undefined && name.toLowerCase() === 'content-length' ? String(length) : value];
  });
  const same = startLine === head.startLine && fields.every(([, value], at) => value === head.fields[at]?.[1]);
  if (same && head.text.trim().split('\n').length === fields.length + 1) return head.text;
  return `${[startLine, ...fields.map((field) => field.join(': '))].join('\r\n')}\r\n\r\n`;
}

function maskContent(bytes: Buffer, contentType: string | undefined, masker: Masker): Buffer {
  const charset = detectCharset(contentType, bytes);
  if (!looksLikeText(bytes, charset.name)) return Buffer.from(masker.binary(bytes.toString('latin1')), 'latin1');
  if (!charset.name.startsWith('utf-16')) return Buffer.from(masker.text(bytes.toString('latin1')), 'latin1');
  const text = decodeText(bytes, charset.name);
  const masked = masker.words(text);
  return masked === text ? bytes : encodeText(masked, charset);
}

async function maskMessage(message: OutgoingMessage, head: Head, masker: Masker): Promise<OutgoingMessage> {
  const trailers = maskFields(message.trailers, masker);
  if (message.size === 0) return { ...message, head: maskHead(head, masker), trailers };

  const codings = codingsOf(head.fields, message.bodyForm);
  const decoded =
    message.size > MAX_WHOLE_BODY ? undefined : await decodeWhole(wholeBody(message), codings, MAX_WHOLE_BODY);
  if (decoded === undefined || decoded.notes.some(({ kind }) => kind !== 'mislabelled' && kind !== 'cut-off')) {
    masker.omitBody();
    return { ...message, head: maskHead(head, masker), trailers, bodyForm: 'missing', size: 0, pieces: () => [] };
  }
  const bytes = maskContent(decoded.bytes, head.get('content-type'), masker);
  if (bytes.equals(decoded.bytes)) return { ...message, head: maskHead(head, masker), trailers };
  return {
    ...message,
    head: maskHead(head, masker, bytes.length),
    trailers,
    bodyForm: codings.length > 0 ? 'decoded' : message.bodyForm,
    size: bytes.length,
    pieces: () => [bytes],
  };
}

function* maskMessages(messages: Iterable<SocketMessage>, masker: Masker): Generator<SocketMessage> {
  for (const message of messages) {
    const view = asBuffer(message.data).toString('latin1');
    const masked = isUtf8(message.data) && !view.includes('\0') ? masker.text(view) : masker.binary(view);
    yield { ...message, data: Buffer.from(masked, 'latin1') };
  }
}

/** The exchange without its credentials. With `requestOnly`, it has lost its other messages. */
export async function maskExchange(
  exchange: OutgoingExchange,
  masker: Masker,
  requestOnly: boolean,
): Promise<OutgoingExchange> {
  const { request } = exchange.slots;
  const slots: { request: OutgoingMessage } & { [S in Slot]?: OutgoingMessage } = {
    request: await maskMessage(request, new RequestHead(request.head), masker),
  };
  for (const slot of requestOnly ? [] : (['response', 'sentRequest', 'originalResponse'] as const)) {
    const message = exchange.slots[slot];
    if (message === undefined) continue;
    const head = slot === 'sentRequest' ? new RequestHead(message.head) : new ResponseHead(message.head);
    slots[slot] = await maskMessage(message, head, masker);
  }
  const maskFailure = (failure: Failure | null) => failure && { ...failure, cause: masker.words(failure.cause) };
  const { session, page } = exchange;
  return {
    ...exchange,
    slots,
    url: masker.url(exchange.url),
    interims: exchange.interims.map(({ head, atMs }) => ({ head: maskHead(new ResponseHead(head), masker), atMs })),
    notes: exchange.notes.map((note) => masker.words(note)),
    comment: masker.words(exchange.comment),
    failure: maskFailure(exchange.failure),
    page: page && { ...page, id: masker.uncounted(page.id), title: masker.uncounted(page.title) },
    session: session && {
      ...session,
      failure: maskFailure(session.failure),
      closure: session.closure && { ...session.closure, reason: masker.words(session.closure.reason) },
    },
    messages: () => maskMessages(exchange.messages(), masker),
  };
}
