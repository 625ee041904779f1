import { type Field, fieldValue } from '../../src-shared/field.ts';
import { type FieldBlock, readFieldBlock } from './field-block.ts';
import { type Framing, type FramingReading, isBodiless, readFraming } from './framing.ts';
import { CR, excerpt, isToken, LF } from './syntax.ts';

/**
 * A start line and its fields: the bytes that were sent, and views derived from them. Any bytes make a head, so that
 * a malformed message can be recorded and shown like any other; `defect` says what is wrong with it.
 *
 * An HTTP/2 head has the same text form, with the version `HTTP/2` and its pseudo-fields among the fields.
 */
export abstract class Head {
  readonly raw: Buffer;
  /** `raw` as Latin-1. */
  readonly text: string;
  /** Where the start line lies in `text`, without its line end. Empty lines may precede it (RFC 9112 §2.2). */
  readonly lineStart: number;
  readonly lineEnd: number;
  readonly fields: readonly Field[];
  readonly block: FieldBlock;

  abstract readonly version: string;
  /** Why this cannot be read as an HTTP/1 message. */
  abstract readonly defect: string | undefined;
  protected abstract readonly reading: FramingReading;

  /** `source` is the bytes, or their Latin-1 view. A caller that knows what its field lines hold may give that `block`. */
  constructor(source: Buffer | string, block?: FieldBlock) {
    this.raw = typeof source === 'string' ? Buffer.from(source, 'latin1') : source;
    const text = typeof source === 'string' ? source : source.toString('latin1');
    this.text = text;
    let start = 0;
    while (text.charCodeAt(start) === CR || text.charCodeAt(start) === LF) start++;
    const feed = text.indexOf('\n', start);
    const crlf = feed > 0 && text.charCodeAt(feed - 1) === CR;
    this.lineStart = start;
    this.lineEnd = feed < 0 ? text.length : crlf ? feed - 1 : feed;
    if (block !== undefined) this.block = block;
    else {
      this.block = readFieldBlock(text, feed < 0 ? text.length : feed + 1);
      if (crlf) this.block.crlfLines++;
      else this.block.lfLines++;
    }
    this.fields = this.block.fields;
  }

  get startLine(): string {
    return this.text.slice(this.lineStart, this.lineEnd);
  }

  /** As the fields declare it. A response may still have no body: see `isBodiless`. */
  get framing(): Framing {
    return this.reading.framing;
  }

  /** -1 where none applies. */
  get contentLength(): number {
    return this.reading.contentLength;
  }

  /** Why another reader could find the end of the body elsewhere. */
  get ambiguity(): string | undefined {
    return this.reading.ambiguity;
  }

  /** Whether the sender means to keep the connection open after this exchange. */
  get keepAlive(): boolean {
    return this.reading.keepAlive;
  }

  /** Whether it stands for a message of HTTP/2 or later, whose body has no framing of its own. */
  get multiplexed(): boolean {
    return this.version === 'HTTP/2' || this.version === 'HTTP/3';
  }

  /** The first value of the field `name`, which must be given in lower case. */
  get(name: string): string | undefined {
    return fieldValue(this.fields, name);
  }

  /** What is unusual about it, in plain words. */
  oddities(): string[] {
    if (this.multiplexed) return [];
    const found: string[] = [];
    if (this.block.lfLines > 0 && this.defect === undefined) found.push('lines end in a bare LF');
    if (this.block.folds !== undefined) found.push('a field is folded over several lines');
    if (this.block.defect !== undefined && this.defect === undefined) found.push(this.block.defect);
    if (this.ambiguity !== undefined) found.push(this.ambiguity);
    return found;
  }
}

const HTTP_1 = /^HTTP\/1\.\d$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that are refused
const NOT_IN_TARGET = /[\x00-\x20\x7f]/;
const NUL_OR_BARE_CR = /\0|\r(?!\n)/;

export class RequestHead extends Head {
  readonly method: string;
  readonly target: string;
  readonly version: string;
  readonly defect: string | undefined;
  protected readonly reading: FramingReading;

  constructor(source: Buffer | string, block?: FieldBlock) {
    super(source, block);
    const line = this.startLine;
    const first = line.indexOf(' ');
    const last = line.lastIndexOf(' ');
    this.method = first < 0 ? line : line.slice(0, first);
    this.target = first < 0 ? '' : line.slice(first + 1, last > first ? last : undefined);
    this.version = last > first ? line.slice(last + 1) : '';
    this.defect = this.#findDefect();
    this.reading = readFraming(this.block, this.version, 'request');
  }

  #findDefect(): string | undefined {
    if (!isToken(this.method) || this.target === '' || NOT_IN_TARGET.test(this.target) || this.version === '') {
      return `${excerpt(this.startLine)} is not a request line`;
    }
    if (!HTTP_1.test(this.version)) return `${excerpt(this.version)} is not HTTP/1.0 or HTTP/1.1`;
    if (NUL_OR_BARE_CR.test(this.text)) return 'the head holds a NUL or a bare CR';
    return this.block.defect;
  }
}

// Browsers skip a few stray bytes before the version, ignore its case, and take SHOUTcast's "ICY" for HTTP/1.0.
const STATUS_LINE = /^.{0,4}?(HTTP\/\d(?:\.\d)?|ICY)[ \t]+(\d{3})(?!\d)[ \t]?/is;

export class ResponseHead extends Head {
  /** 0 where the status line cannot be read. */
  readonly status: number;
  readonly reason: string;
  readonly version: string;
  readonly defect: string | undefined;
  protected readonly reading: FramingReading;

  constructor(source: Buffer | string) {
    super(source);
    const line = this.startLine;
    const match = STATUS_LINE.exec(line);
    const version = match?.[1] ?? '';
    this.version = version === 'HTTP/1.1' ? version : version.toUpperCase().replace('ICY', 'HTTP/1.0');
    this.status = Number(match?.[2] ?? 0);
    this.reason = match === null ? '' : line.slice(match[0].length);
    this.defect = match === null ? `${excerpt(line)} is not a status line` : undefined;
    this.reading = readFraming(this.block, this.version, 'response');
  }

  /** Whether another response follows this one. A 101 is final: what follows it is no longer HTTP. */
  get interim(): boolean {
    return this.status >= 100 && this.status < 200 && this.status !== 101;
  }

  /** Whether an HTTP/1 connection ends with this answer to `method`: it says so, or its body runs to the close. */
  closesConnection(method: string): boolean {
    return !this.keepAlive || (this.framing === 'close' && !isBodiless(this.status, method));
  }
}

export type AnyHead = RequestHead | ResponseHead;
