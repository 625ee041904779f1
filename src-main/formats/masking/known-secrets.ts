/** A shorter value would turn up by chance. */
const MIN_LENGTH = 8;
const MAX_LENGTH = 8192;
const MAX_VALUES = 500_000;
const FILTER_BITS = 22;

function roll(hash: number, code: number): number {
  // Four bits a step, so that after MIN_LENGTH steps a character has left the hash.
  return (hash << 4) ^ code;
}

function slotOf(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> (32 - FILTER_BITS);
}

/** Finds any of many values in a text, in one pass over it. */
export class KnownSecrets {
  readonly #values = new Set<string>();
  /** The lengths of the values that start with these characters, longest first. */
  readonly #lengths = new Map<string, number[]>();
  readonly #filter = new Uint8Array(2 ** FILTER_BITS);
  /** More values came than can be remembered. */
  overflowed = false;
  readonly #maxValues: number;

  constructor(maxValues = MAX_VALUES) {
    this.#maxValues = maxValues;
  }

  add(text: string): void {
    if (text.length < MIN_LENGTH || text.length > MAX_LENGTH || this.#values.has(text)) return;
    this.overflowed ||= this.#values.size === this.#maxValues;
    if (this.overflowed) return;
    // A copy, because a slice would keep the whole body that it came from alive.
    const value = Buffer.from(text, 'latin1').toString('latin1');
    this.#values.add(value);
    const start = value.slice(0, MIN_LENGTH);
    const lengths = new Set(this.#lengths.get(start)).add(value.length);
    this.#lengths.set(
      start,
      [...lengths].sort((a, b) => b - a),
    );
    let hash = 0;
    for (let at = 0; at < MIN_LENGTH; at++) hash = roll(hash, start.charCodeAt(at));
    this.#filter[slotOf(hash)] = 1;
  }

  replaceIn(text: string, replacement: (value: string) => string): string {
    if (this.#values.size === 0) return text;
    let result = '';
    let copied = 0;
    let hash = 0;
    for (let end = 1; end <= text.length; end++) {
      hash = roll(hash, text.charCodeAt(end - 1));
      const start = end - MIN_LENGTH;
      if (start < copied || this.#filter[slotOf(hash)] === 0) continue;
      const lengths = this.#lengths.get(text.slice(start, end));
      const length = lengths?.find((each) => this.#values.has(text.slice(start, start + each)));
      if (length === undefined) continue;
      result += text.slice(copied, start) + replacement(text.slice(start, start + length));
      copied = start + length;
    }
    return result + text.slice(copied);
  }
}
