// A multipart body as parts that can be edited one by one (RFC 2046 §5.1, RFC 7578), and back to the same bytes.

import { isUtf8 } from 'node:buffer';
import { type DraftPart, isSentAs, type MultipartBody, withDraftField } from '../../src-shared/draft.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { escapePartName } from '../../src-shared/percent-escapes.ts';
import { looksLikeText } from '../content/charset.ts';
import { type FieldLine, readFieldLines, writeFieldLines } from './field-lines.ts';

const MAX_PARTS = 1000;
const MAX_PART_HEAD_BYTES = 16 * 1024;
const MAX_TEXT_PART_BYTES = 64 * 1024;

type Labels = Pick<DraftPart, 'name' | 'filename' | 'contentType'>;

const valueIn = (lines: readonly FieldLine[], name: string) => lines.find((line) => isSentAs(line, name))?.value;

function labelsOf(lines: readonly FieldLine[]): Labels {
  const { parameters } = parseMediaType(valueIn(lines, 'content-disposition'));
  return {
    name: parameters.get('name') ?? '',
    filename: parameters.get('filename') ?? null,
    contentType: valueIn(lines, 'content-type') ?? null,
  };
}

/** Undefined for a body that could not be written again exactly, such as one that is cut off. */
export function readParts(body: Buffer, boundary: string): MultipartBody | undefined {
  const dashes = Buffer.from(`--${boundary}`);
  const delimiter = Buffer.from(`\r\n--${boundary}`);
  const first = body.indexOf(dashes);
  if (first < 0 || first > MAX_PART_HEAD_BYTES) return undefined;
  const parts: DraftPart[] = [];
  let at = first + dashes.length;
  while (body.toString('latin1', at, at + 2) === '\r\n') {
    const end = body.indexOf(delimiter, at);
    const start = body.indexOf('\r\n\r\n', at) + 4;
    if (end < 0 || start < at || start > end || start - at > MAX_PART_HEAD_BYTES) return undefined;
    const head = body.toString('latin1', at + 2, start - 2);
    const bytes = body.subarray(start, end);
    const isText = bytes.length <= MAX_TEXT_PART_BYTES && isUtf8(bytes) && looksLikeText(bytes, 'utf-8');
    const labels = labelsOf(readFieldLines(head).lines);
    const content = isText ? ({ kind: 'text', text: bytes.toString() } as const) : undefined;
    if (parts.push({ ...labels, head, content: content ?? { kind: 'original', start, end } }) > MAX_PARTS)
      return undefined;
    at = end + delimiter.length;
  }
  if (body.toString('latin1', at, at + 2) !== '--' || body.length - at > MAX_PART_HEAD_BYTES) return undefined;
  return {
    kind: 'multipart',
    boundary,
    parts,
    preamble: body.toString('latin1', 0, first),
    epilogue: body.toString('latin1', at + 2),
  };
}

/** Sets one parameter in place, escaped as browsers do it. */
function withParameter(value: string, name: string, content: string | null): string {
  const written = content === null ? '' : `; ${name}="${escapePartName(content)}"`;
  let found = false;
  const replaced = value.replace(/;[ \t]*([^=;\s]+)[ \t]*=[ \t]*(?:"(?:[^"\\]|\\.)*"|[^;]*)/g, (whole, key: string) => {
    // `filename*` would outrank the edited `filename`.
    if (key.toLowerCase() === `${name}*`) return '';
    if (key.toLowerCase() !== name) return whole;
    found = true;
    return written;
  });
  return found ? replaced : replaced + written;
}

/** A part's field lines, as Latin-1. */
export function partHead(part: DraftPart): string {
  const { lines } = readFieldLines(part.head ?? '');
  const was = part.head === undefined ? undefined : labelsOf(lines);
  const disposition = valueIn(lines, 'content-disposition');
  let edited = disposition ?? 'form-data';
  if (part.name !== was?.name) edited = withParameter(edited, 'name', part.name);
  if (part.filename !== was?.filename) edited = withParameter(edited, 'filename', part.filename);
  let fields = edited === (disposition ?? 'form-data') ? lines : withDraftField(lines, 'Content-Disposition', edited);
  if (part.contentType !== was?.contentType) fields = withDraftField(fields, 'Content-Type', part.contentType);
  return writeFieldLines(fields, lines);
}
