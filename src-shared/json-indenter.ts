// JSON is laid out byte by byte and never parsed into values, so big numbers, escapes, key order and duplicate keys
// all stay as they were sent, and a body of any size or one that is cut off can be read.

const MAX_INDENTED_DEPTH = 40;
const SPACE = 0x20;
const LF = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Indents UTF-8 JSON as it streams by. It changes nothing but the white space outside strings. */
export class JsonIndenter {
  #depth = 0;
  #inString = false;
  #escaped = false;
  /** What the last byte that was written asks for before the next one. */
  #after: 'nothing' | 'opener' | 'break' | 'value' | 'spaced value' = 'nothing';

  write(input: Uint8Array): Uint8Array {
    let output = new Uint8Array(input.length * 2 + 256);
    let size = 0;
    const breakLine = () => {
      output[size++] = LF;
      for (let left = 2 * Math.min(this.#depth, MAX_INDENTED_DEPTH); left > 0; left--) output[size++] = SPACE;
    };
    for (let at = 0; at < input.length; at++) {
      const byte = input[at] ?? 0;
      if (size + 2 * MAX_INDENTED_DEPTH + 4 > output.length) {
        const larger = new Uint8Array(output.length * 2);
        larger.set(output);
        output = larger;
      }
      if (this.#inString) {
        output[size++] = byte;
        this.#inString = this.#escaped || byte !== QUOTE;
        this.#escaped = !this.#escaped && byte === BACKSLASH;
      } else if (byte === SPACE || byte === LF || byte === 0x0d || byte === 0x09) {
        if (this.#after === 'value') this.#after = this.#depth === 0 ? 'break' : 'spaced value';
      } else if (byte === 0x7d || byte === 0x5d) {
        this.#depth = Math.max(0, this.#depth - 1);
        if (this.#after !== 'opener') breakLine();
        output[size++] = byte;
        this.#after = this.#depth === 0 ? 'break' : 'value';
      } else if (byte === 0x2c || byte === 0x3a) {
        output[size++] = byte;
        if (byte === 0x3a) output[size++] = SPACE;
        this.#after = byte === 0x2c ? 'break' : 'nothing';
      } else {
        if (this.#after === 'opener' || this.#after === 'break') breakLine();
        else if (this.#after === 'spaced value') output[size++] = SPACE;
        output[size++] = byte;
        const opens = byte === 0x7b || byte === 0x5b;
        if (opens) this.#depth++;
        this.#after = opens ? 'opener' : 'value';
        this.#inString = byte === QUOTE;
      }
    }
    return output.subarray(0, size);
  }
}

export function indentJson(text: string): string {
  return new TextDecoder().decode(new JsonIndenter().write(new TextEncoder().encode(text)));
}
