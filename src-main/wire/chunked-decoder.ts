import { type Field, isBlank } from '../../src-shared/field.ts';
import type { BodyPiece } from './body-piece.ts';
import { readFieldBlock } from './field-block.ts';
import { CR, LF, NO_BYTES, WireError } from './syntax.ts';

const MAX_CHUNK_LINE_BYTES = 64 * 1024;
const MAX_TRAILER_BYTES = 1024 * 1024;

type State = 'size' | 'after-size' | 'extension' | 'size-lf' | 'data' | 'data-cr' | 'data-lf' | 'trailers' | 'done';

function hexValue(byte: number): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const letter = byte | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}

/**
 * Reads chunk framing (RFC 9112 §7.1) without holding any of it back, so a body that stops mid-line is still passed on
 * whole. A strict decoder, for requests, refuses bare LF, on which servers disagree; a lenient one takes what curl does.
 */
export class ChunkedDecoder {
  readonly #strict: boolean;
  #state: State = 'size';
  #remaining = 0;
  #lineBytes = 0;
  #trailerText = '';
  #afterCr = false;
  #trailers: readonly Field[] | undefined;
  #fault: string | undefined;

  constructor(strictness: 'strict' | 'lenient') {
    this.#strict = strictness === 'strict';
  }

  get done(): boolean {
    return this.#state === 'done';
  }

  /**
   * Takes the next piece, with the data of at most one chunk, from the start of the non-empty `input`; the caller goes
   * on after `wire.length` bytes. A bad byte is in no piece: the call that would start with it throws a `WireError`.
   */
  decode(input: Buffer): BodyPiece {
    let data = NO_BYTES;
    let at = 0;
    while (at < input.length && this.#fault === undefined && this.#state !== 'done') {
      if (this.#state === 'data') {
        data = input.subarray(at, at + this.#remaining);
        at += data.length;
        this.#remaining -= data.length;
        if (this.#remaining === 0) this.#state = 'data-cr';
      } else if (this.#state === 'size' && data.length > 0) break;
      else {
        this.#fault = this.#step(this.#state, input[at] ?? 0);
        if (this.#fault === undefined) at++;
      }
    }
    if (at === 0 && this.#fault !== undefined) throw new WireError(this.#fault);
    return { wire: input.subarray(0, at), data, trailers: this.#trailers };
  }

  /** Takes one framing byte, or says what is wrong with it. */
  #step(state: Exclude<State, 'data' | 'done'>, byte: number): string | undefined {
    switch (state) {
      case 'size':
      case 'after-size':
      case 'extension':
        return this.#stepSizeLine(state, byte);
      case 'size-lf':
        return byte === LF ? this.#endSizeLine() : 'a bare CR in a chunk size line';
      case 'data-cr':
        if (byte === CR) this.#state = 'data-lf';
        else if (byte === LF && !this.#strict) this.#state = 'size';
        else return 'a chunk does not end where its size says';
        return undefined;
      case 'data-lf':
        if (byte !== LF) return 'a chunk does not end in CRLF';
        this.#state = 'size';
        return undefined;
      case 'trailers':
        return this.#stepTrailers(byte);
    }
  }

  #stepSizeLine(state: 'size' | 'after-size' | 'extension', byte: number): string | undefined {
    if (++this.#lineBytes > MAX_CHUNK_LINE_BYTES) return `a chunk size line is over ${MAX_CHUNK_LINE_BYTES} bytes`;
    const digit = state === 'size' ? hexValue(byte) : -1;
    if (digit >= 0) {
      this.#remaining = this.#remaining * 16 + digit;
      return this.#remaining > Number.MAX_SAFE_INTEGER ? 'a chunk size is too large' : undefined;
    }
    if (this.#lineBytes === 1) return 'a chunk size is not a hexadecimal number';
    if (byte === LF) return this.#strict ? 'a chunk size line ends in a bare LF' : this.#endSizeLine();
    if (byte === CR) this.#state = 'size-lf';
    else if (state === 'extension' || byte === 0x3b || !this.#strict) this.#state = 'extension';
    else if (isBlank(byte)) this.#state = 'after-size';
    else return 'a chunk size is not a hexadecimal number';
    return undefined;
  }

  #endSizeLine(): undefined {
    this.#lineBytes = 0;
    this.#state = this.#remaining === 0 ? 'trailers' : 'data';
  }

  #stepTrailers(byte: number): string | undefined {
    if (this.#trailerText.length >= MAX_TRAILER_BYTES) return `the trailers are over ${MAX_TRAILER_BYTES} bytes`;
    if (this.#strict && this.#afterCr !== (byte === LF)) return 'a trailer line does not end in CRLF';
    this.#afterCr = byte === CR;
    this.#trailerText += String.fromCharCode(byte);
    if (byte !== LF) {
      if (byte !== CR) this.#lineBytes++;
    } else if (this.#lineBytes > 0) this.#lineBytes = 0;
    else {
      const block = readFieldBlock(this.#trailerText, 0);
      if (this.#strict && block.defect !== undefined) return `in the trailers, ${block.defect}`;
      this.#trailers = block.fields;
      this.#state = 'done';
    }
    return undefined;
  }
}
