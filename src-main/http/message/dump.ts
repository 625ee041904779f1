// Messages as HTTP/1 text, for debugging. For the very bytes that were sent, use the inspector.
import type { Field } from '../../../src-shared/field.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import { gzipOffer } from '../client/gzip.ts';
import type { RawBody } from '../raw/message.ts';
import { EMPTY_BODY, toBody } from './body.ts';
import { wireFields, wireValue } from './header.ts';
import { type Message, messageInternals } from './message.ts';
import { OutgoingBody, writeMessage } from './outgoing-body.ts';
import { outgoingRequest } from './outgoing-request.ts';
import { outgoingResponse } from './outgoing-response.ts';
import type { Request } from './request.ts';
import type { Response } from './response.ts';

export interface DumpOptions {
  /** Whether to include the body, which is then held in memory so that it can still be read. */
  readonly body?: boolean;
}

type Render = () => { head: { raw: Buffer }; body: RawBody };

async function dump(message: Message, options: DumpOptions, render: Render): Promise<Buffer> {
  const original = messageInternals.body(message);
  const data = options.body ? await original.bytes() : undefined;
  // Rendering uses up a body, so it gets a stand-in; one of the same emptiness gives the same head.
  messageInternals.setBody(message, original === EMPTY_BODY ? original : toBody(data?.length ? data : nothing()));
  try {
    const { head, body } = render();
    if (data === undefined) return head.raw;
    const parts: Uint8Array[] = [];
    await writeMessage({ write: (part) => parts.push(part) }, head.raw, body);
    return Buffer.concat(parts);
  } finally {
    messageInternals.setBody(message, data === undefined ? original : toBody(data));
  }
}

async function* nothing(): AsyncGenerator<Buffer> {}

const NOT_FROM_HEADER: ReadonlySet<string> = new Set(['Host', 'Transfer-Encoding', 'Trailer']);

/** A request as a server received it, with canonical names in sorted order. */
export function dumpRequest(request: Request, options: DumpOptions = {}): Promise<Buffer> {
  return dump(request, options, () => {
    const target = request.requestUri || request.url.requestUri();
    const host = request.host || request.url.host;
    const fields: Field[] = host === '' || /^https?:\/\//.test(target) ? [] : [['Host', wireValue(host)]];
    if (request.chunked) fields.push(['Transfer-Encoding', 'chunked']);
    fields.push(...wireFields(request.header, NOT_FROM_HEADER));
    return {
      head: buildRequestHead(request.method, target, fields, request.proto),
      body: new OutgoingBody(toBody(request.body), request.chunked ? 'chunked' : 'plain', -1, request.trailer),
    };
  });
}

/** A request as the default transport would send it, with the fields that it adds. */
export function dumpRequestOut(request: Request, options: DumpOptions = {}): Promise<Buffer> {
  return dump(request, options, () => outgoingRequest(request, { absolute: false, extra: gzipOffer(request) }));
}

export function dumpResponse(response: Response, options: DumpOptions = {}): Promise<Buffer> {
  return dump(response, options, () => outgoingResponse(response));
}
