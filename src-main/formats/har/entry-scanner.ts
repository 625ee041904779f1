// Cuts the entries out of a HAR file as it streams by. It follows only strings and brackets, and leaves the rest to
// JSON.parse, so a fault costs one entry where a streaming JSON parser would lose everything after it.

const MAX_ENTRY_BYTES = 256 * 1024 ** 2;
export const MAX_NESTING = 2_000;

const [LF, QUOTE, COMMA, COLON, BACKSLASH] = [0x0a, 0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
/** The depth inside `{"log":{"entries":[`. */
const ENTRIES_DEPTH = 3;
const MAX_KEY_BYTES = 32;

/** An entry's JSON, which is valid only until the callback returns, or why it has none. */
export type OnEntry = (number: number, entry: Buffer | { readonly problem: string }) => void;

export class EntryScanner {
  sawLog = false;
  sawEntries = false;
  /** `log.version`, once it has come. */
  version: string | undefined;
  /** Entries begun so far. */
  count = 0;

  readonly #onEntry: OnEntry;
  readonly #open = new Uint8Array(MAX_NESTING);
  #depth = 0;
  #inString = false;
  #escaped = false;
  /** The last byte outside strings that was not blank. */
  #last = 0;
  /** The latest string outside the entries, and the keys that lead to this place. */
  #text = '';
  readonly #keys: string[] = [];
  #inEntries = false;
  #inEntry = false;
  #problem: string | undefined;
  /** The part of the entry that came in earlier pieces. */
  #held = Buffer.alloc(0);
  #heldSize = 0;

  constructor(onEntry: OnEntry) {
    this.#onEntry = onEntry;
  }

  /** Where the text has stopped, if it were to end now. */
  get place(): 'in an entry' | 'among the entries' | 'in the log' | 'outside' {
    if (this.#inEntry) return 'in an entry';
    return this.#inEntries ? 'among the entries' : this.#depth > 0 ? 'in the log' : 'outside';
  }

  push(bytes: Buffer): void {
    let start = 0;
    for (let at = 0; at < bytes.length; at++) {
      if (this.#inString) {
        at = this.#skipString(bytes, at);
        continue;
      }
      const byte = bytes[at] ?? 0;
      if (byte <= 0x20) continue;
      if (this.#inEntry && this.#endsEntry(byte)) this.#finish(bytes.subarray(start, at));
      if (this.#inEntries && !this.#inEntry && this.#beginsEntry(byte)) {
        this.#inEntry = true;
        this.count++;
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
  }

  /** Gives the place of the string's last byte in this piece. A string that lacks its quote ends with its line. */
  #skipString(bytes: Buffer, from: number): number {
    let at = this.#escaped ? from + 1 : from;
    for (const { length } = bytes; at < length; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) at++;
      else if (byte === QUOTE || byte === LF) break;
    }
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
    if (this.#depth === ENTRIES_DEPTH && this.#keys[2] === 'entries' && byte === OPEN_LIST) {
      this.sawEntries = true;
      this.#inEntries = true;
      this.#problem = undefined;
    }
  }

  /** Inside an entry, a bracket also closes the one other bracket that was left open before it. */
  #leave(byte: number): void {
    const opener = byte === CLOSE_OBJECT ? OPEN_OBJECT : OPEN_LIST;
    if (this.#inEntries && this.#depth <= MAX_NESTING && this.#open[this.#depth - 1] !== opener) {
      if (this.#depth - 2 < ENTRIES_DEPTH || this.#open[this.#depth - 2] !== opener) return;
      this.#depth--;
    }
    if (this.#depth > 0) this.#depth--;
    if (this.#depth < ENTRIES_DEPTH) this.#inEntries = false;
  }

  #hold(bytes: Buffer): void {
    const size = this.#heldSize + bytes.length;
    if (size > MAX_ENTRY_BYTES) this.#problem ??= `it is larger than ${MAX_ENTRY_BYTES / 1024 ** 2} MB`;
    if (this.#problem !== undefined) return;
    if (size > this.#held.length) {
      // Memory that is never written costs nothing, so a large entry gets all the room at once and is never copied.
      const larger = Buffer.allocUnsafeSlow(size > 4 * 1024 ** 2 ? MAX_ENTRY_BYTES : size * 2);
      this.#held.copy(larger, 0, 0, this.#heldSize);
      this.#held = larger;
    }
    bytes.copy(this.#held, this.#heldSize);
    this.#heldSize = size;
  }

  #finish(tail: Buffer): void {
    if (this.#heldSize > 0) this.#hold(tail);
    const json = this.#heldSize > 0 ? this.#held.subarray(0, this.#heldSize) : tail;
    const problem = this.#problem;
    this.#inEntry = false;
    this.#heldSize = 0;
    this.#problem = undefined;
    this.#onEntry(this.count, problem === undefined ? json : { problem });
  }
}
