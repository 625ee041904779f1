// Fields as an editor holds them, and back to bytes. A field that reads as it did is written as the line that it was.
import type { DraftField } from '../../src-shared/draft.ts';
import { fieldFromText, fieldText, guessCharset } from '../../src-shared/field-text.ts';
import { encodeText } from '../content/charset.ts';
import { readFieldBlock } from '../wire/field-block.ts';
import type { Head } from '../wire/head.ts';
import { fieldLines } from '../wire/head-writer.ts';

/** One field as it was sent. */
export interface FieldLine {
  readonly name: string;
  readonly value: string;
  /** Its bytes as Latin-1, with the line end and any folded lines. */
  readonly bytes: string;
}

/** Text as bytes, in the charset of the bytes `was` that it was edited from if that can hold it, and else in UTF-8. */
export function editedBytes(text: string, was = ''): string {
  const name = guessCharset(Buffer.from(was, 'latin1'));
  try {
    return encodeText(text, { name, source: 'guess' }).toString('latin1');
  } catch {
    return fieldFromText(text);
  }
}

/** Reads lines up to the first empty one. A line that is no field is kept as a name with no value. */
export function readFieldLines(block: string): { lines: FieldLine[]; closing: string } {
  const lines: FieldLine[] = [];
  for (const bytes of block.split(/(?<=\n)(?![ \t])/)) {
    if (/^\r?\n?$/.test(bytes)) return { lines, closing: bytes };
    const [name, value] = readFieldBlock(bytes, 0).fields[0] ?? [bytes.trim(), ''];
    lines.push({ name: fieldText(name), value: fieldText(value), bytes });
  }
  return { lines, closing: '' };
}

/** A head cut into what can be edited apart. Joined, the parts are the head. */
export function cutHead(head: Head): { lead: string; lineEnd: string; lines: FieldLine[]; closing: string } {
  const rest = head.text.slice(head.lineEnd);
  const lineEnd = /^\r?\n/.exec(rest)?.[0] ?? '';
  return { lead: head.text.slice(0, head.lineStart), lineEnd, ...readFieldLines(rest.slice(lineEnd.length)) };
}

/** The fields that go on the wire. An editor's blank row is not one of them. */
export function sentFields(fields: readonly DraftField[]): DraftField[] {
  return fields.filter((field) => !field.off && (field.name !== '' || field.value !== ''));
}

/** Hands out each line once, by a key, in their order. */
function linesBy(lines: readonly FieldLine[], key: (line: FieldLine) => string): Map<string, FieldLine[]> {
  const groups = new Map<string, FieldLine[]>();
  for (const line of [...lines].reverse()) {
    const group = groups.get(key(line));
    if (group === undefined) groups.set(key(line), [line]);
    else group.push(line);
  }
  return groups;
}

/** A changed field keeps the spacing and line end of its line. Throws a `WireError` if it could add a line. */
export function writeFieldLines(
  fields: readonly DraftField[],
  original: readonly FieldLine[],
  lineEnd = '\r\n',
): string {
  const whole = ({ name, value }: DraftField) => `${name}\n${value}`;
  const unchanged = linesBy(original, whole);
  const kept = fields.map((field) => unchanged.get(whole(field))?.pop());
  const used = new Set(kept);
  const changed = linesBy(
    original.filter((line) => !used.has(line)),
    (line) => line.name,
  );
  return fields
    .map((field, index) => kept[index]?.bytes ?? writeLine(field, changed.get(field.name)?.pop()?.bytes, lineEnd))
    .join('');
}

function writeLine({ name, value }: DraftField, was: string | undefined, lineEnd: string): string {
  const bytes = editedBytes(value, was);
  const plain = fieldLines([[name, bytes]]).slice(0, -2);
  const start = was === undefined ? undefined : /^.[^:\n]*:[ \t]*/.exec(was)?.[0];
  if (was === undefined || start === undefined) return plain + lineEnd;
  return start + bytes + (was.endsWith('\r\n') ? '\r\n' : '\n');
}
