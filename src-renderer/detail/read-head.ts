import type { Field } from '../../src-shared/field.ts';

export interface ShownHead {
  readonly startLine: string;
  readonly fields: readonly Field[];
}

/** A head for showing. Every line of it is kept: a folded one joins its field, and one with no colon is a bare name. */
export function readHead(head: string): ShownHead {
  const [startLine = '', ...lines] = head.split(/\r?\n/).filter((line) => line !== '');
  const fields: Array<[string, string]> = [];
  for (const line of lines) {
    const previous = fields.at(-1);
    // A pseudo-field's name starts with a colon.
    const colon = line.indexOf(':', 1);
    if (previous && /^[ \t]/.test(line)) previous[1] += ` ${trimBlanks(line)}`;
    else fields.push(colon < 0 ? [line, ''] : [line.slice(0, colon), trimBlanks(line.slice(colon + 1))]);
  }
  return { startLine, fields };
}

/** `trim` would also take the byte 0xa0, which can be the end of a UTF-8 character. */
function trimBlanks(text: string): string {
  const isBlank = (at: number) => text[at] === ' ' || text[at] === '\t';
  let [start, end] = [0, text.length];
  while (isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}
