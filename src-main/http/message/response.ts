import type { Duplex } from 'node:stream';
import { statusText } from '../../wire/status-text.ts';
import { type Cookie, parseSetCookie } from '../cookies/cookie.ts';
import { Message, type MessageInit } from './message.ts';
import { writeResponse } from './outgoing-response.ts';
import { escapeNonAscii } from './percent-encoding.ts';
import type { Request } from './request.ts';
import { Url } from './url.ts';
import type { Writer } from './writer.ts';

export interface ResponseInit extends MessageInit {
  /** 200 by default. */
  readonly status?: number;
  readonly statusText?: string;
  readonly request?: Request;
}

/** A response that a client received, or one that a `RoundTripper` made up. */
export class Response extends Message {
  /** The request that it answers: after redirects, the last one. */
  request: Request | undefined;
  /** Whether the transport took gzip off the body, with the `Content-Encoding` and `Content-Length` fields. */
  uncompressed = false;
  /** After a 101, or a 2xx to CONNECT: the connection, which the caller now owns. */
  socket: Duplex | undefined;
  /** The reason phrase. Setting `status` resets it. */
  statusText: string;
  #status: number;

  constructor(init?: ResponseInit) {
    super(init);
    this.#status = init?.status ?? 200;
    this.statusText = init?.statusText ?? statusText(this.#status);
    this.request = init?.request;
  }

  get status(): number {
    return this.#status;
  }

  set status(status: number) {
    if (status !== this.#status) this.statusText = statusText(status);
    this.#status = status;
  }

  /** The cookies of the `Set-Cookie` fields that can be read. */
  cookies(): Cookie[] {
    return this.header.values('Set-Cookie').flatMap((line) => parseSetCookie(line) ?? []);
  }

  /** The `Location` field, resolved against the URL of the request. Throws if it is not a URL. */
  location(): Url | undefined {
    const written = this.header.get('Location');
    if (!written) return undefined;
    const location = escapeNonAscii(written, /[\u0100-\uffff]/.test(written) ? 'utf8' : 'latin1');
    return this.request?.url.resolve(location) ?? new Url(location);
  }

  /** Writes it as HTTP/1, which uses up the body. */
  write(writer: Writer): Promise<void> {
    return writeResponse(this, writer);
  }
}
