import { type Field, fieldTokens } from '../../src-shared/field.ts';
import type { FieldBlock } from './field-block.ts';
import { excerpt } from './syntax.ts';

/**
 * How a body's end is found: there is no body, by `Content-Length`, by chunks, or when its connection or HTTP/2 stream
 * ends. `unknown` is a request whose fields allow no reading at all.
 */
export type Framing = 'none' | 'length' | 'chunked' | 'close' | 'unknown';

/** What a head's fields say of its body and its connection. `Head` explains each part. */
export interface FramingReading {
  framing: Framing;
  contentLength: number;
  ambiguity: string | undefined;
  keepAlive: boolean;
}

const LENGTH = /^0*\d{1,15}$/;
const FRAMING_NAME = /^(?:content-length|transfer-encoding)(?:$|[ \t]*:)/;

/** Applies RFC 9112 §6.3 and §9.3 to the fields of an HTTP/1 message. */
export function readFraming(block: FieldBlock, version: string, role: 'request' | 'response'): FramingReading {
  let length: string | undefined;
  let lengthsDiffer = false;
  let coded = false;
  let connection: string | undefined;
  for (const [name, value] of block.fields) {
    if (name.length === 14 && name.toLowerCase() === 'content-length') {
      if (length !== undefined && length !== value) lengthsDiffer = true;
      length = value;
    } else if (name.length === 17 && name.toLowerCase() === 'transfer-encoding') coded = true;
    else if (name.length === 10 && name.toLowerCase() === 'connection') {
      connection = connection === undefined ? value : `${connection},${value}`;
    }
  }

  const reading: FramingReading = {
    framing: role === 'request' ? 'none' : 'close',
    contentLength: -1,
    ambiguity: undefined,
    keepAlive: persists(version, connection),
  };
  if (length !== undefined) readLength(reading, length, lengthsDiffer, role);
  if (coded) readCodings(reading, block.fields, version, role, length !== undefined);
  if (role === 'request') {
    if (block.folds?.some((fold) => FRAMING_NAME.test(fold))) {
      reading.ambiguity ??= 'a folded line holds Content-Length or Transfer-Encoding';
    } else if (block.lfLines > 0 && block.crlfLines > 0 && (coded || length !== undefined)) {
      reading.ambiguity ??= 'the head mixes CRLF and bare LF line ends around its framing fields';
    }
  }
  return reading;
}

function persists(version: string, connection: string | undefined): boolean {
  if (connection === undefined) return version !== 'HTTP/1.0';
  if (connection === 'keep-alive') return true;
  const options = fieldTokens([['connection', connection]], 'connection');
  return !options.includes('close') && (version !== 'HTTP/1.0' || options.includes('keep-alive'));
}

function readLength(reading: FramingReading, declared: string, differ: boolean, role: 'request' | 'response'): void {
  let length = declared;
  if (role === 'response' && !LENGTH.test(length)) {
    // Clients take "5, 5" and "+5" for 5.
    reading.ambiguity = `Content-Length ${excerpt(declared)} is not a plain number`;
    length = /^\+?(\d+)[ \t]*(?:,|$)/.exec(declared)?.[1] ?? '';
  }
  if (differ) reading.ambiguity = 'the Content-Length fields disagree';
  if (LENGTH.test(length) && !(differ && role === 'request')) {
    reading.framing = 'length';
    reading.contentLength = Number(length);
  } else if (role === 'request') {
    reading.framing = 'unknown';
    reading.ambiguity ??= `Content-Length ${excerpt(declared)} is not a plain number`;
  }
}

function readCodings(
  reading: FramingReading,
  fields: readonly Field[],
  version: string,
  role: 'request' | 'response',
  hasLength: boolean,
): void {
  const codings = fieldTokens(fields, 'transfer-encoding');
  if (role === 'request' && version === 'HTTP/1.0') {
    reading.ambiguity ??= 'HTTP/1.0 has no Transfer-Encoding';
    return;
  }
  if (hasLength) reading.ambiguity ??= 'both Transfer-Encoding and Content-Length are set';
  const at = codings.indexOf('chunked');
  if (at >= 0 && (role === 'response' || at === codings.length - 1)) {
    if (reading.framing !== 'unknown') reading.framing = 'chunked';
    reading.contentLength = -1;
  } else if (role === 'request') {
    reading.framing = 'unknown';
    reading.ambiguity ??= 'Transfer-Encoding does not end in one "chunked"';
  }
}

/** Whether a response has no body, whatever its fields say (RFC 9112 §6.3). */
export function isBodiless(status: number, method: string): boolean {
  return (
    method === 'HEAD' ||
    (status >= 100 && status < 200) ||
    status === 204 ||
    status === 304 ||
    (method === 'CONNECT' && status >= 200 && status < 300)
  );
}
