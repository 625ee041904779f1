import type { Field } from '../../../src-shared/field.ts';
import type { Head } from '../../wire/head.ts';
import { type Body, type BodyInit, EMPTY_BODY, type PieceBody, toBody } from './body.ts';
import { Header, type HeaderInit, listMembers } from './header.ts';
import type { TlsState } from './tls-state.ts';

export interface MessageInit {
  readonly header?: HeaderInit;
  readonly body?: BodyInit;
  /** For a body that is streamed and whose length is known. */
  readonly contentLength?: number;
  readonly trailer?: HeaderInit;
}

/** Reads `HTTP/1.1`. A version with no minor number, such as `HTTP/2`, is not valid. */
export function parseHTTPVersion(version: string): { major: number; minor: number } | undefined {
  const match = /^HTTP\/(\d)\.(\d)$/.exec(version);
  return match === null ? undefined : { major: Number(match[1]), minor: Number(match[2]) };
}

/** The library's own way into a message, kept off the class so that it is no part of what users see. */
export let messageInternals: {
  /** Makes `head` the source of the header and the declared trailers, which are read from it when first wanted. */
  receive(message: Message, head: Head, readHeader: (head: Head) => Header): void;
  /** The header, unless it is empty because nobody has touched it. */
  header(message: Message): Header | undefined;
  trailer(message: Message): Header | undefined;
  body(message: Message): PieceBody;
  /** Replaces the body, and nothing that describes it. */
  setBody(message: Message, body: PieceBody): void;
};

/** What requests and responses have in common. */
export abstract class Message {
  /** `HTTP/1.0`, `HTTP/1.1` or `HTTP/2.0`. A transport ignores it, and speaks what its connection does. */
  proto = 'HTTP/1.1';
  /** -1 where it is not known. This decides what is sent, whatever the header says. */
  contentLength = 0;
  /** Whether the body came, or is to be sent, in HTTP/1 chunks. */
  chunked = false;
  /** Whether the connection closes after this exchange. */
  close = false;
  /** Set on a message that came over TLS. */
  tls: TlsState | undefined;

  #header: Header | undefined;
  #trailer: Header | undefined;
  #body = EMPTY_BODY;
  #head: Head | undefined;
  #readHeader: ((head: Head) => Header) | undefined;

  static {
    messageInternals = {
      receive(message, head, readHeader) {
        message.#head = head;
        message.#readHeader = readHeader;
      },
      header: (message) => (message.#head === undefined ? message.#header : message.header),
      trailer: (message) => (message.#head === undefined ? message.#trailer : message.trailer),
      body: (message) => message.#body,
      setBody(message, body) {
        message.#body = body;
      },
    };
  }

  constructor(init: MessageInit | undefined) {
    if (init === undefined) return;
    if (init.header !== undefined) this.#header = new Header(init.header);
    // A `Header` is kept, not copied: its values may be set while the body is being read.
    if (init.trailer !== undefined) {
      this.#trailer = init.trailer instanceof Header ? init.trailer : new Header(init.trailer);
    }
    this.#body = toBody(init.body);
    this.contentLength = init.contentLength ?? this.#body.length;
  }

  get header(): Header {
    this.#header ??= (this.#head && this.#readHeader?.(this.#head)) ?? new Header();
    return this.#header;
  }

  set header(header: Header) {
    this.#header = header;
  }

  /**
   * On a message that was received: the declared names at first, and the values once the body has been read to its
   * end. On one to be sent: the names must be there before sending, and the values before the body ends.
   */
  get trailer(): Header {
    if (this.#trailer === undefined) {
      const declared = this.#head !== undefined && (this.#head.framing === 'chunked' || this.#head.multiplexed);
      this.#trailer = new Header(declared ? declaredTrailers(this.#head?.fields ?? []).map((name) => [name, []]) : []);
    }
    return this.#trailer;
  }

  set trailer(trailer: Header) {
    this.#trailer = trailer;
  }

  /** Setting it also sets `contentLength`: to the length of a string or of bytes, and to -1 for a stream. */
  get body(): Body {
    return this.#body;
  }

  set body(init: BodyInit) {
    this.replaceBody(init);
  }

  protected replaceBody(init: BodyInit): void {
    const body = toBody(init);
    if (body === this.#body) return;
    this.#body = body;
    this.contentLength = body.length;
  }

  protoAtLeast(major: number, minor: number): boolean {
    const version = parseHTTPVersion(this.proto) ?? { major: 0, minor: 0 };
    return version.major > major || (version.major === major && version.minor >= minor);
  }
}

/** The names that the `Trailer` fields announce. */
export function declaredTrailers(fields: readonly Field[]): string[] {
  return listMembers(fields.filter(([name]) => name.toLowerCase() === 'trailer').map(([, value]) => value));
}
