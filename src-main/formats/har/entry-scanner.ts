// Cuts the entries out of a HAR file as it streams by. It follows only strings and brackets, and leaves the rest to
// JSON.parse, so a fault costs one entry where a streaming JSON parser would lose everything after it.

import { tmpdir } from 'node:os';
import { Spool } from '../../storage/spool.ts';
import { CLOSE_LIST, CLOSE_OBJECT, COLON, COMMA, OPEN_LIST, OPEN_OBJECT, QUOTE, stringEnd } from './json-bytes.ts';

export const MAX_NESTING = 2_000;

/** The depth inside `{"log":{"entries":[`. */
const ENTRIES_DEPTH = 3;
const MAX_KEY_BYTES = 32;

export interface ScannedEntry {
  /** From 1. */
  readonly number: number;
  /** Its JSON, or why it has none. A spool is closed at the next `push`. */
  readonly content: Buffer | Spool | { readonly problem: string };
}

/** A list of pages is cut up as that of the entries is, and counts if it comes before them. */
export class EntryScanner {
  sawLog = false;
  sawEntries = false;
  /** `log.version`, once it has come. */
  version: string | undefined;
  /** Entries begun so far. */
  count = 0;

  readonly #wholeBytes: number;
  readonly #onPage: (json: Buffer) => void;
  readonly #open = new Uint8Array(MAX_NESTING);
  #depth = 0;
  #inString = false;
  #escaped = false;
  /** The last byte outside strings that was not blank. */
  #last = 0;
  /** The latest string outside the entries, and the keys that lead to this place. */
  #text = '';
  readonly #keys: string[] = [];
  #list: 'entries' | 'pages' | undefined;
  #inEntry = false;
  #problem: string | undefined;
  /** The part of the entry that came in earlier pieces. */
  #held: Buffer[] | Spool = [];
  #heldSize = 0;
  #found: ScannedEntry[] = [];

  /** An entry of more than `wholeBytes` is spooled, and such a page is passed over. */
  constructor(wholeBytes: number, onPage: (json: Buffer) => void) {
    this.#wholeBytes = wholeBytes;
    this.#onPage = onPage;
  }

  /** Where the text has stopped, if it were to end now. */
  get place(): 'in an entry' | 'among the entries' | 'in the log' | 'outside' {
    if (this.#list === 'entries') return this.#inEntry ? 'in an entry' : 'among the entries';
    return this.#depth > 0 ? 'in the log' : 'outside';
  }

  /** The entries that end in this piece, which must not be written to afterwards. */
  push(bytes: Buffer): readonly ScannedEntry[] {
    this.#closeFound();
    let start = 0;
    for (let at = 0; at < bytes.length; at++) {
      if (this.#inString) {
        at = this.#skipString(bytes, at);
        continue;
      }
      const byte = bytes[at] ?? 0;
      if (byte <= 0x20) continue;
      if (this.#inEntry && this.#endsEntry(byte)) this.#finish(bytes.subarray(start, at));
      if (this.#list !== undefined && !this.#inEntry && this.#beginsEntry(byte)) {
        this.#inEntry = true;
        if (this.#list === 'entries') this.count++;
        start = at;
      }
      if (byte === QUOTE) {
        this.#inString = true;
        this.#text = '';
      } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) this.#enter(byte);
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
        this.#leave(byte);
        if (this.#inEntry && this.#depth === ENTRIES_DEPTH) this.#finish(bytes.subarray(start, at + 1));
      } else if (byte === COLON && this.#depth < ENTRIES_DEPTH) this.#keys[this.#depth] = this.#text;
      this.#last = byte;
    }
    if (this.#inEntry) this.#hold(bytes.subarray(start));
    return this.#found;
  }

  close(): void {
    this.#closeFound();
    if (this.#held instanceof Spool) this.#held.close();
  }

  #closeFound(): void {
    for (const { content } of this.#found) if (content instanceof Spool) content.close();
    this.#found = [];
  }

  /** Gives the place of the string's last byte in this piece. */
  #skipString(bytes: Buffer, from: number): number {
    const at = stringEnd(bytes, this.#escaped ? from + 1 : from);
    this.#escaped = at > bytes.length;
    this.#inString = at >= bytes.length;
    if (this.#depth < ENTRIES_DEPTH && this.#text.length < MAX_KEY_BYTES) {
      this.#text += bytes.toString('latin1', from, Math.min(at, from + MAX_KEY_BYTES));
      const isVersion = this.#keys[1] === 'log' && this.#keys[2] === 'version' && this.#depth === 2;
      if (isVersion && !this.#inString) this.version ??= this.#text;
    }
    return at;
  }

  #beginsEntry(byte: number): boolean {
    return byte !== COMMA && byte !== CLOSE_LIST && byte !== CLOSE_OBJECT;
  }

  /** An entry ends before this byte if it is no object, or if it lacks a closing brace. */
  #endsEntry(byte: number): boolean {
    if (this.#depth === ENTRIES_DEPTH) return byte === COMMA || byte === CLOSE_LIST;
    if (this.#depth !== ENTRIES_DEPTH + 1 || this.#open[ENTRIES_DEPTH] !== OPEN_OBJECT) return false;
    if (byte !== CLOSE_LIST && (byte !== OPEN_OBJECT || this.#last !== COMMA)) return false;
    this.#depth = ENTRIES_DEPTH;
    return true;
  }

  #enter(byte: number): void {
    if (this.#depth >= MAX_NESTING) {
      this.#problem ??= `it is nested more than ${MAX_NESTING.toLocaleString('en')} deep`;
    } else this.#open[this.#depth] = byte;
    this.#depth++;
    if (this.#depth > ENTRIES_DEPTH) return;
    this.#keys[this.#depth] = '';
    if (this.#keys[1] !== 'log') return;
    if (this.#depth === 2) this.sawLog ||= byte === OPEN_OBJECT;
    const list = this.#keys[2];
    if (this.#depth === ENTRIES_DEPTH && (list === 'entries' || list === 'pages') && byte === OPEN_LIST) {
      this.sawEntries ||= list === 'entries';
      this.#list = list;
      this.#problem = undefined;
    }
  }

  /** Inside an entry, a bracket also closes the one other bracket that was left open before it. */
  #leave(byte: number): void {
    const opener = byte === CLOSE_OBJECT ? OPEN_OBJECT : OPEN_LIST;
    if (this.#list !== undefined && this.#depth <= MAX_NESTING && this.#open[this.#depth - 1] !== opener) {
      if (this.#depth - 2 < ENTRIES_DEPTH || this.#open[this.#depth - 2] !== opener) return;
      this.#depth--;
    }
    if (this.#depth > 0) this.#depth--;
    if (this.#depth < ENTRIES_DEPTH) this.#list = undefined;
  }

  #hold(bytes: Buffer): void {
    this.#heldSize += bytes.length;
    if (this.#heldSize > this.#wholeBytes && !(this.#held instanceof Spool)) {
      const earlier = this.#held;
      this.#held = new Spool(tmpdir());
      if (this.#list === 'pages') this.#problem = 'it is too large';
      else for (const piece of earlier) this.#held.append(piece);
    }
    if (this.#problem !== undefined) return;
    if (this.#held instanceof Spool) this.#held.append(bytes);
    else this.#held.push(bytes);
  }

  #finish(tail: Buffer): void {
    this.#hold(tail);
    const [held, problem] = [this.#held, this.#problem];
    this.#inEntry = false;
    this.#held = [];
    this.#heldSize = 0;
    this.#problem = undefined;
    if (problem !== undefined && held instanceof Spool) held.close();
    const json = held instanceof Spool ? held : held.length === 1 ? tail : Buffer.concat(held);
    const content = problem === undefined ? json : { problem };
    if (this.#list === 'entries') this.#found.push({ number: this.count, content });
    else if (Buffer.isBuffer(content) && !this.sawEntries) this.#onPage(content);
  }
}
