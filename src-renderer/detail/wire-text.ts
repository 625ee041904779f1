export interface WireRun {
  /** An escape stands for bytes that have no glyph. */
  readonly kind: 'text' | 'escape';
  readonly text: string;
}

const NAMED: Readonly<Record<number, string>> = { 9: '\\t', 10: '\\n\n', 13: '\\r' };
const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The character of several bytes that starts here, if there is one and it is visible. */
function characterAt(bytes: Uint8Array, at: number): { text: string; length: number } | undefined {
  const first = bytes[at] ?? 0;
  const length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
  const rest = bytes.subarray(at + 1, at + length);
  if (first < 0xc2 || rest.length < length - 1 || rest.some((byte) => (byte & 0xc0) !== 0x80)) return undefined;
  try {
    const text = strict.decode(bytes.subarray(at, at + length));
    return /[\p{C}\p{Z}]/u.test(text) ? undefined : { text, length };
  } catch {
    return undefined;
  }
}

/** Bytes as text that hides none of them. */
export function wireRuns(bytes: Uint8Array): WireRun[] {
  const runs: Array<{ kind: WireRun['kind']; text: string }> = [];
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at] ?? 0;
    const visible =
      byte >= 0x20 && byte < 0x7f ? { text: String.fromCharCode(byte), length: 1 } : characterAt(bytes, at);
    const kind = visible ? 'text' : 'escape';
    const text = visible?.text ?? NAMED[byte] ?? `\\x${byte.toString(16).padStart(2, '0')}`;
    const last = runs.at(-1);
    if (last?.kind === kind) last.text += text;
    else runs.push({ kind, text });
    at += visible?.length ?? 1;
  }
  return runs;
}
