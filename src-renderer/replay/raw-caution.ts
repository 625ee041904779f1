import type { Draft } from '../../src-shared/draft.ts';
import { fieldValue } from '../../src-shared/field.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { rawLatin1 } from '../../src-shared/raw-notation.ts';
import { readHead } from '../detail/read-head.ts';

/** A slip in raw bytes that is easily made and hard to see. They are sent all the same, since it may be meant. */
export function rawCaution({ text, thenBody }: NonNullable<Draft['raw']>): string | undefined {
  const bytes = rawLatin1(text);
  const end = /[^\r\n]\r?\n\r?\n/.exec(bytes);
  if (end === null) return bytes === '' ? undefined : 'No empty line ends the head, so the origin will wait for more.';
  const headSize = end.index + end[0].length;
  const { fields } = readHead(bytes.slice(0, headSize));
  const declared = fieldValue(fields, 'content-length');
  if (thenBody || declared === undefined || fieldValue(fields, 'transfer-encoding') !== undefined) return undefined;
  const size = bytes.length - headSize;
  if (!/^\d+$/.test(declared) || Number(declared) === size) return undefined;
  return `Content-Length says ${formatCount(Number(declared))}, but the body has ${formatCount(size, 'byte')}.`;
}
