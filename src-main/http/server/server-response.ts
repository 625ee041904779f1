import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Field } from '../../../src-shared/field.ts';
import { chunkPiece, plainPiece } from '../../wire/body-piece.ts';
import { excerpt, NO_BYTES } from '../../wire/syntax.ts';
import { asBuffer } from '../message/as-buffer.ts';
import { ErrBodyNotAllowed, ErrContentLength, ErrHijacked, ErrNotSupported } from '../message/errors.ts';
import { Header, hasMember, listMembers, wireFields } from '../message/header.ts';
import { type BodyForm, closingPiece, FRAMING_FIELDS } from '../message/outgoing-body.ts';
import { DONE, ignorable } from '../message/promises.ts';
import { allowsBody } from '../message/status.ts';
import type { IncomingRequest, RawResponseWriter } from '../raw/message.ts';
import { handedOver } from '../raw/sockets.ts';
import { checkStatus, type HijackedConnection, type ResponseWriter, TrailerPrefix } from './handler.ts';
import { planHead, responseHead } from './response-head.ts';

/** A body up to this size gets a `Content-Length`, and smaller writes are gathered into one chunk. */
const BUFFER_BYTES = 2048;
/** A handler that never has to wait for its client still lets others run after this much work. */
const TURN_BYTES = 1024 * 1024;
const BYTES_PER_CALL = 1024;

const ErrResponseEnded = new Error('the response has ended: its handler has returned');

/** What a response needs from the server. */
export interface ResponseHost {
  readonly keepAlivesEnabled: boolean;
  log(message: string, error?: unknown): void;
}

/** The server's own side of a response, kept off the class that handlers see. */
export let responseControl: {
  sendContinue(response: ServerResponse): void;
  /** Whether the head has yet to be sent. */
  uncommitted(response: ServerResponse): boolean;
  /** Whether nothing so far says that the connection is given up after this response. */
  reusable(response: ServerResponse): boolean;
  /** Sends the rest. `closing` closes the connection afterwards. */
  finish(response: ServerResponse, closing: boolean): void;
  /** Refuses further writes, without ending the response. */
  seal(response: ServerResponse): void;
};

/** The `ResponseWriter` that a server gives to its handler. */
export class ServerResponse implements ResponseWriter {
  readonly #raw: RawResponseWriter;
  readonly #request: IncomingRequest;
  readonly #host: ResponseHost;
  #header: Header | undefined;
  #frozen: Header | undefined;
  #status = 0;
  #declaredLength = -1;
  #written = 0;
  #held: Buffer[] = [];
  #heldBytes = 0;
  #turnBytes = 0;
  /** Set once the head has been queued. */
  #form: BodyForm | undefined;
  #continued = false;
  #over: Error | undefined;

  static {
    responseControl = {
      sendContinue(response) {
        if (response.#form !== undefined || response.#continued) return;
        response.#raw.writeInterim(responseHead(response.#request.head, 100, []));
      },
      uncommitted: (response) => response.#form === undefined,
      reusable: (response) =>
        response.#over !== ErrHijacked &&
        response.#request.head.keepAlive &&
        response.#host.keepAlivesEnabled &&
        !hasMember((response.#frozen ?? response.header).values('Connection'), 'close'),
      finish: (response, closing) => response.#finish(closing),
      seal(response) {
        response.#over ??= ErrResponseEnded;
      },
    };
  }

  constructor(raw: RawResponseWriter, request: IncomingRequest, host: ResponseHost) {
    this.#raw = raw;
    this.#request = request;
    this.#host = host;
  }

  get header(): Header {
    this.#header ??= new Header();
    return this.#header;
  }

  writeHeader(status: number): void {
    checkStatus(status);
    const { head } = this.#request;
    if (this.#status !== 0 || this.#over !== undefined) {
      this.#host.log(
        `writeHeader(${status}) came too late for ${head.method} ${excerpt(head.target)}, and was ignored`,
      );
    } else if (status >= 200 || (status === 101 && !head.multiplexed)) this.#freeze(status);
    // RFC 9110 §15.2: an HTTP/1.0 client would take it for the final response.
    else if (head.version !== 'HTTP/1.0' && status !== 101) {
      this.#continued ||= status === 100;
      this.#raw.writeInterim(responseHead(head, status, wireFields(this.header, FRAMING_FIELDS)));
    }
  }

  write(data: string | Uint8Array): Promise<void> {
    const refusal = this.#over ?? this.#request.cancelled.reason;
    if (refusal !== undefined) return this.#refuse(refusal);
    // Bytes are copied, so that the handler may fill its buffer again.
    const bytes = typeof data === 'string' ? Buffer.from(data) : Buffer.from(asBuffer(data));
    if (this.#status === 0) this.#freeze(200);
    if (bytes.length === 0) return this.#pace(undefined, 0);
    if (!allowsBody(this.#status)) return this.#refuse(ErrBodyNotAllowed);
    this.#written += bytes.length;
    if (this.#declaredLength >= 0 && this.#written > this.#declaredLength) return this.#refuse(ErrContentLength);
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    if (this.#heldBytes <= BUFFER_BYTES) return this.#pace(undefined, bytes.length);
    this.#queueHeld(false, false);
    return this.#pace(this.#raw.flush(), bytes.length);
  }

  flush(): Promise<void> {
    const refusal = this.#over ?? this.#request.cancelled.reason;
    if (refusal !== undefined) return this.#refuse(refusal);
    this.#queueHeld(false, false);
    return this.#pace(this.#raw.flush(), 0);
  }

  hijack(): HijackedConnection {
    if (this.#request.head.multiplexed) throw ErrNotSupported;
    if (this.#over !== undefined) throw this.#over;
    if (this.#status !== 0) this.#queueHeld(false, false);
    const { socket, buffered } = this.#raw.hijack();
    this.#over = ErrHijacked;
    return { socket: handedOver(socket), buffered };
  }

  /** A turn later, so that a loop which ignores the error cannot hold the process. */
  #refuse(error: Error): Promise<void> {
    return ignorable(nextTurn().then(() => Promise.reject(error)));
  }

  #pace(backlog: Promise<void> | undefined, bytes: number): Promise<void> {
    this.#turnBytes += bytes + BYTES_PER_CALL;
    if (backlog === undefined && this.#turnBytes < TURN_BYTES) return DONE;
    this.#turnBytes = 0;
    const { cancelled } = this.#request;
    return ignorable((backlog ?? nextTurn()).then(() => cancelled.reason && Promise.reject(cancelled.reason)));
  }

  #freeze(status: number): void {
    this.#status = status;
    this.#frozen = this.#header?.clone();
    const length = this.#frozen?.get('Content-Length');
    if (length === undefined) return;
    if (/^\d{1,15}$/.test(length)) {
      this.#declaredLength = Number(length);
      this.#frozen?.set('Content-Length', length);
    } else this.#host.log(`the Content-Length ${excerpt(length)} is not a number, and was left out`);
  }

  #queueHeld(whole: boolean, closing: boolean): void {
    if (this.#status === 0) this.#freeze(200);
    const data = this.#held.length > 1 ? Buffer.concat(this.#held, this.#heldBytes) : (this.#held[0] ?? NO_BYTES);
    this.#held = [];
    this.#heldBytes = 0;
    const request = this.#request.head;
    if (this.#form === undefined) {
      const { head, form, close } = planHead({
        request,
        status: this.#status,
        header: this.#frozen,
        declaredLength: this.#declaredLength,
        first: data,
        whole,
        hasTrailers: whole && (this.#frozen?.has('Trailer') || this.#trailers().length > 0),
        closing: closing || !this.#host.keepAlivesEnabled,
      });
      this.#form = form;
      this.#raw.writeHead(head);
      if (close) this.#raw.closeAfter();
    }
    if (data.length === 0 || request.method === 'HEAD') return;
    this.#raw.write(this.#form === 'chunked' ? chunkPiece(data) : plainPiece(data));
  }

  #trailers(): Field[] {
    const header = this.#header;
    if (header === undefined) return [];
    let trailers: Header | undefined;
    for (const [name, values] of header) {
      if (!name.startsWith(TrailerPrefix)) continue;
      trailers ??= new Header();
      trailers.set(name.slice(TrailerPrefix.length), values);
    }
    if (this.#frozen?.has('Trailer')) {
      trailers ??= new Header();
      for (const name of listMembers(this.#frozen.values('Trailer'))) {
        if (header.has(name)) trailers.set(name, header.values(name));
      }
    }
    return trailers === undefined ? [] : wireFields(trailers, FRAMING_FIELDS);
  }

  #finish(closing: boolean): void {
    if (this.#over === ErrHijacked) return;
    this.#over = ErrResponseEnded;
    this.#queueHeld(true, closing);
    const { head } = this.#request;
    const hasBody = allowsBody(this.#status) && head.method !== 'HEAD';
    if (closing) this.#raw.closeAfter();
    // A body of another length than declared is left cut off, which is how the client can tell.
    if (hasBody && this.#declaredLength >= 0 && this.#written !== this.#declaredLength) return;
    const last = hasBody && this.#form && this.#form !== 'plain' ? closingPiece(this.#form, this.#trailers()) : null;
    if (last !== null) this.#raw.write(last);
    this.#raw.end();
  }
}
