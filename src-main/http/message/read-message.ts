import { messageOf } from '../../../src-shared/failure.ts';
import type { BodyPiece } from '../../wire/body-piece.ts';
import { type Framing, isBodiless } from '../../wire/framing.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { MessageDecoder } from '../../wire/message-decoder.ts';
import type { RawBody } from '../raw/message.ts';
import { type BodyInit, type PieceBody, toBody } from './body.ts';
import { ErrEndOfInput, ProtocolError } from './errors.ts';
import { requestRefusal, responseFault } from './head-checks.ts';
import { receivedRequest, receivedResponse } from './received.ts';
import type { Request } from './request.ts';
import type { Response } from './response.ts';

const MAX_HEAD_BYTES = 10 * 1024 * 1024;

/** A source of bytes, with what has been taken from it and not yet used. */
class MessageSource {
  readonly #input: PieceBody;
  readonly #decoder: MessageDecoder;

  constructor(input: BodyInit, role: 'request' | 'response') {
    this.#input = toBody(input);
    this.#decoder = new MessageDecoder(role);
  }

  async #fill(): Promise<boolean> {
    const data = await this.#input.read();
    if (data !== null) this.#decoder.feed(data);
    return data !== null;
  }

  /** Skips what is left of the body before it. */
  async head(): Promise<Buffer> {
    while ((await this.#piece()) !== null);
    for (;;) {
      const head = this.#decoder.nextHead();
      if (head !== undefined) return head;
      if (this.#decoder.headBytes > MAX_HEAD_BYTES) throw new ProtocolError(`the head is over ${MAX_HEAD_BYTES} bytes`);
      if (await this.#fill()) continue;
      throw this.#decoder.headBegun ? new ProtocolError('the input ends inside a head') : ErrEndOfInput;
    }
  }

  body(framing: Framing, contentLength: number): RawBody | undefined {
    this.#decoder.beginBody(framing, contentLength);
    return this.#decoder.bodyDone ? undefined : { read: () => this.#piece(), cancel() {} };
  }

  async #piece(): Promise<BodyPiece | null> {
    for (;;) {
      const piece = this.#decodePiece();
      if (piece !== undefined) return piece;
      if (await this.#fill()) continue;
      if (this.#decoder.bodyRunsToClose) return null;
      throw new ProtocolError('the input ends inside a body');
    }
  }

  #decodePiece(): BodyPiece | null | undefined {
    try {
      return this.#decoder.nextPiece();
    } catch (cause) {
      throw new ProtocolError(messageOf(cause), { cause });
    }
  }
}

const streams = new WeakMap<object, MessageSource>();

function sourceOf(input: BodyInit, role: 'request' | 'response'): MessageSource {
  if (typeof input === 'string' || input instanceof Uint8Array) return new MessageSource(input, role);
  const source = streams.get(input) ?? new MessageSource(input, role);
  streams.set(input, source);
  return source;
}

/** Reads an HTTP/1 request. Called again with the same stream, it reads the next one. */
export async function readRequest(input: BodyInit): Promise<Request> {
  const source = sourceOf(input, 'request');
  const head = new RequestHead(await source.head());
  const fault = head.defect ?? requestRefusal(head)?.cause;
  if (fault !== undefined) throw new ProtocolError(fault);
  const request = receivedRequest(head, source.body(head.framing, head.contentLength));
  request.host = request.url.host || request.host;
  return request;
}

/** Reads the HTTP/1 response to `request`, or to a GET. Called again with the same stream, it reads the next one. */
export async function readResponse(input: BodyInit, request?: Request): Promise<Response> {
  const source = sourceOf(input, 'response');
  const head = new ResponseHead(await source.head());
  const fault = responseFault(head);
  if (fault !== undefined) throw new ProtocolError(fault);
  const framing = isBodiless(head.status, request?.method ?? 'GET') ? 'none' : head.framing;
  return receivedResponse(head, source.body(framing, head.contentLength), request);
}
