// Reads an entry that is too large to parse. Its members are parsed when they are asked for, so those that no schema
// names cost nothing, and its bodies and messages are never whole in memory.
import { formatSize } from '../../../src-shared/quantities.ts';
import type { Spool } from '../../storage/spool.ts';
import type { ImportLimits } from '../import-limits.ts';
import {
  BACKSLASH,
  CLOSE_LIST,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  notJson,
  OPEN_LIST,
  OPEN_OBJECT,
  parseJson,
  QUOTE,
  stringEnd,
} from './json-bytes.ts';

const PIECE_BYTES = 256 * 1024;
/** The longest escape, `\uXXXX`, and the rest of a UTF-8 character after it. */
const OVERHANG_BYTES = 9;
const LETTER_U = 0x75;
/** What an object's member counts as against the limit, beside its name. */
const MEMBER_BYTES = 256;

/** A string in pieces, which can be read more than once. None ends in half a character. */
export class LongText {
  readonly pieces: () => Iterable<string>;

  constructor(pieces: LongText['pieces']) {
    this.pieces = pieces;
  }
}

/** A list whose items are parsed one at a time. One that cannot be read is undefined. */
export class LongList {
  readonly items: () => Iterable<unknown>;

  constructor(items: LongList['items']) {
    this.items = items;
  }
}

interface Stretch {
  readonly start: number;
  readonly end: number;
  /** Its bytes, where they were at hand. */
  readonly bytes?: Buffer | undefined;
}

/** The first place from `least` on that is inside no escape and no UTF-8 character. */
function cutAfter(bytes: Buffer, least: number): number {
  let at = 0;
  while (at < least) at += bytes[at] !== BACKSLASH ? 1 : bytes[at + 1] === LETTER_U ? 6 : 2;
  while (at < least + OVERHANG_BYTES && ((bytes[at] ?? 0) & 0xc0) === 0x80) at++;
  return Math.min(at, bytes.length);
}

class SpooledJson {
  readonly #spool: Spool;
  readonly #limits: ImportLimits;
  readonly #problems: Set<string>;
  readonly #pieceBytes: number;
  #heldBytes = 0;

  constructor(spool: Spool, limits: ImportLimits, problems: Set<string>) {
    this.#spool = spool;
    this.#limits = limits;
    this.#problems = problems;
    this.#pieceBytes = Math.min(PIECE_BYTES, limits.wholeJsonBytes);
  }

  value(stretch: Stretch, name?: string): unknown {
    const { start, end } = stretch;
    const [first] = end - start > this.#limits.wholeJsonBytes ? this.#spool.read(start, start + 1) : [];
    if (first === OPEN_OBJECT) return this.#object(stretch);
    if (first === QUOTE && (name === 'text' || name === 'data')) return new LongText(() => this.#text(stretch));
    if (first === OPEN_LIST && name === '_webSocketMessages') return new LongList(() => this.#items(stretch));
    this.#hold(end - start);
    return parseJson(stretch.bytes ?? this.#spool.read(start, end), this.#problems);
  }

  #hold(bytes: number): void {
    this.#heldBytes += bytes;
    const { entryBytes } = this.#limits;
    if (this.#heldBytes > entryBytes) {
      throw new Error(`it is larger than ${formatSize(entryBytes)} without its bodies and messages`);
    }
  }

  #object(whole: Stretch): object {
    const object = Object.create(null);
    let name: unknown;
    let closed = false;
    for (const { start, end, bytes, closer } of this.#children(whole)) {
      closed = closer === CLOSE_OBJECT;
      if ((closer === COLON) !== (name === undefined)) throw notJson('a comma or a colon is missing');
      if (closer === COLON) {
        this.#hold(MEMBER_BYTES);
        name = this.value({ start, end, bytes });
        continue;
      }
      if (typeof name !== 'string') throw notJson('a name has no quotes');
      const key = name;
      let read: { readonly value: unknown } | undefined;
      const get = () => {
        read ??= { value: this.value({ start, end }, key) };
        return read.value;
      };
      Object.defineProperty(object, key, { get, configurable: true });
      name = undefined;
    }
    if (!closed) throw notJson('a brace is missing');
    return object;
  }

  *#items(whole: Stretch): Generator<unknown> {
    for (const child of this.#children(whole)) {
      this.#heldBytes = 0;
      let item: unknown;
      try {
        item = this.value(child);
      } catch {}
      yield item;
    }
  }

  *#text({ start, end }: Stretch): Generator<string> {
    const quote = Buffer.of(QUOTE);
    if (!this.#spool.read(end - 1, end).equals(quote)) throw notJson('a string is not closed');
    let half = '';
    for (let at = start + 1; at < end - 1; ) {
      const bytes = this.#spool.read(at, Math.min(end - 1, at + this.#pieceBytes + OVERHANG_BYTES));
      const cut = cutAfter(bytes, this.#pieceBytes);
      const text = half + parseJson(Buffer.concat([quote, bytes.subarray(0, cut), quote]), this.#problems);
      at += cut;
      half = at < end - 1 && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
      yield half === '' ? text : text.slice(0, -1);
    }
  }

  /** What stands between the commas and colons of an object or a list, each with the byte that closes it. */
  *#children(whole: Stretch): Generator<Stretch & { readonly closer: number }> {
    let [depth, start, end, inString, skipped] = [0, -1, 0, false, 0];
    for (let base = whole.start + 1; base < whole.end; base += this.#pieceBytes) {
      const piece = this.#spool.read(base, Math.min(whole.end, base + this.#pieceBytes));
      let at = skipped;
      while (at < piece.length) {
        if (inString) {
          at = stringEnd(piece, at);
          if (at >= piece.length) break;
          inString = false;
          end = base + ++at;
          continue;
        }
        const byte = piece[at++] ?? 0;
        const closes = byte === CLOSE_OBJECT || byte === CLOSE_LIST;
        if (depth === 0 && (closes || byte === COMMA || byte === COLON)) {
          const bytes = start >= base ? piece.subarray(start - base, end - base) : undefined;
          if (start >= 0) yield { start, end, bytes, closer: byte };
          start = -1;
        } else if (byte > 0x20) {
          if (start < 0) start = base + at - 1;
          end = base + at;
          inString = byte === QUOTE;
          if (closes) depth--;
          else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
        }
      }
      skipped = at - piece.length;
    }
  }
}

/** Like the result of `JSON.parse`, but with `LongText` and `LongList`. Reading a member can throw. */
export function parseSpooled(spool: Spool, limits: ImportLimits, problems: Set<string>): unknown {
  return new SpooledJson(spool, limits, problems).value({ start: 0, end: spool.size });
}
