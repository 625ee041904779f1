import type { JsonMember, JsonMembers } from '../../../src-shared/content.ts';
import { breathe, type LiveBytes } from '../open-body/live-bytes.ts';

const MEMBERS_AT_ONCE = 200;
const WINDOW_BYTES = 256 * 1024;
const PREVIEW_BYTES = 300;
const SCALAR = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)$/;

class JsonFault extends Error {}

function isSpace(byte: number): boolean {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

/** Moves through JSON of any size, holding one window of it. */
class JsonCursor {
  at: number;
  readonly #text: LiveBytes;
  readonly #signal: AbortSignal;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  constructor(text: LiveBytes, at: number, signal: AbortSignal) {
    this.#text = text;
    this.at = at;
    this.#signal = signal;
  }

  /** The bytes from the cursor on, as far as they are held. None at the end. */
  async #ahead(): Promise<Buffer> {
    if (this.at >= this.#windowStart + this.#window.length) {
      await breathe(this.#signal);
      this.#window = this.#text.read(this.at, this.at + WINDOW_BYTES);
      this.#windowStart = this.at;
    }
    return this.#window.subarray(this.at - this.#windowStart);
  }

  /** Moves to the first byte that `stops`, and gives it as a character, or '' at the end. */
  async seek(stops: (byte: number) => boolean): Promise<string> {
    for (let bytes = await this.#ahead(); bytes.length > 0; bytes = await this.#ahead()) {
      const found = bytes.findIndex(stops);
      this.at += found < 0 ? bytes.length : found;
      if (found >= 0) return bytes.toString('latin1', found, found + 1);
    }
    return '';
  }

  nextToken(): Promise<string> {
    return this.seek((byte) => !isSpace(byte));
  }

  /** Moves past the string, object or array at the cursor, or to the end, and says how many members it has. */
  async skipEnclosed(): Promise<number> {
    let depth = 0;
    let inString = false;
    let escaped = false;
    let commas = 0;
    let filled = false;
    for (let bytes = await this.#ahead(); bytes.length > 0; bytes = await this.#ahead()) {
      for (let at = 0; at < bytes.length; at++) {
        const byte = bytes[at] ?? 0;
        if (inString) {
          inString = escaped || byte !== 0x22;
          escaped = !escaped && byte === 0x5c;
        } else if (byte === 0x7d || byte === 0x5d) depth--;
        else {
          filled ||= depth > 0 && !isSpace(byte);
          if (byte === 0x22) inString = true;
          else if (byte === 0x7b || byte === 0x5b) depth++;
          else if (byte === 0x2c && depth === 1) commas++;
        }
        if (depth === 0 && !inString) {
          this.at += at + 1;
          return commas + Number(filled);
        }
      }
      this.at += bytes.length;
    }
    return commas + Number(filled);
  }

  /** The text from `start` to the cursor, cut short with "…" if it is long. */
  textFrom(start: number): string {
    const end = Math.min(this.at, start + PREVIEW_BYTES);
    const held = start - this.#windowStart;
    const bytes = held >= 0 ? this.#window.subarray(held, held + end - start) : this.#text.read(start, end);
    return end < this.at ? `${new TextDecoder().decode(bytes, { stream: true })}…` : bytes.toString();
  }

  unexpected(token: string, wanted: string): JsonFault {
    if (token === '') return new JsonFault('The JSON stops before its end.');
    return new JsonFault(`This is not valid JSON: ${wanted} should be at byte ${this.at}.`);
  }
}

async function readName(cursor: JsonCursor): Promise<string> {
  const quote = await cursor.nextToken();
  if (quote !== '"') throw cursor.unexpected(quote, 'a name in double quotes');
  const start = cursor.at;
  await cursor.skipEnclosed();
  const written = cursor.textFrom(start);
  const colon = await cursor.nextToken();
  if (colon !== ':') throw cursor.unexpected(colon, 'a colon');
  cursor.at++;
  try {
    return JSON.parse(written);
  } catch {
    return written;
  }
}

async function readValue(cursor: JsonCursor, name: string | null): Promise<JsonMember> {
  const token = await cursor.nextToken();
  const start = cursor.at;
  const enclosed = token === '{' ? 'object' : token === '[' ? 'array' : token === '"' ? 'string' : undefined;
  let count = 0;
  if (enclosed) count = await cursor.skipEnclosed();
  else await cursor.seek((byte) => isSpace(byte) || byte === 0x2c || byte === 0x7d || byte === 0x5d);
  const preview = cursor.textFrom(start);
  if (!enclosed && !SCALAR.test(preview.replace(/…$/, ''))) {
    cursor.at = start;
    throw cursor.unexpected(token, 'a value');
  }
  const kind = enclosed ?? (/^[tfn]/.test(preview) ? 'literal' : 'number');
  return { name, kind, preview, span: [start, cursor.at], count };
}

/** Some members of the object or array at `container`: the first, or those from an earlier answer's `next`. */
export async function jsonMembers(
  text: LiveBytes,
  container: number,
  from: number | undefined,
  signal: AbortSignal,
): Promise<JsonMembers> {
  const members: JsonMember[] = [];
  const cursor = new JsonCursor(text, container, signal);
  try {
    const opener = await cursor.nextToken();
    if (opener !== '{' && opener !== '[') throw cursor.unexpected(opener, 'an object or an array');
    const closer = opener === '{' ? '}' : ']';
    cursor.at = from ?? cursor.at + 1;
    let more = from !== undefined || (await cursor.nextToken()) !== closer;
    while (more) {
      if (members.length === MEMBERS_AT_ONCE) return { members, next: cursor.at, fault: null };
      members.push(await readValue(cursor, opener === '{' ? await readName(cursor) : null));
      const token = await cursor.nextToken();
      if (token !== ',' && token !== closer) throw cursor.unexpected(token, `a comma or ${closer}`);
      more = token === ',';
      if (more) cursor.at++;
    }
    cursor.at++;
    if (container === 0 && (await cursor.nextToken()) !== '') throw new JsonFault('More text follows this JSON value.');
    return { members, next: null, fault: null };
  } catch (error) {
    if (error instanceof JsonFault) return { members, next: null, fault: error.message };
    throw error;
  }
}
