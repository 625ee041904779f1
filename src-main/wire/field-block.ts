import { type Field, isBlank, withoutBlanks } from '../../src-shared/field.ts';
import { CR, excerpt, isToken } from './syntax.ts';

/** The lines after a start line, or a trailer section, read as leniently as a browser reads them. */
export interface FieldBlock {
  readonly fields: Field[];
  /** The first thing that a strict reader would refuse. */
  defect: string | undefined;
  /** The lower-cased names of fields that go on in a folded line, and the text of those lines. */
  folds: string[] | undefined;
  crlfLines: number;
  lfLines: number;
}

/** Reads fields from `text`, a Latin-1 view of bytes, between `from` and the first empty line. */
export function readFieldBlock(text: string, from: number): FieldBlock {
  const block: FieldBlock = { fields: [], defect: undefined, folds: undefined, crlfLines: 0, lfLines: 0 };
  // Carried from line to line, so that many lines without a colon are not each scanned to the end.
  let colon = 0;
  for (let start = from; start < text.length; ) {
    const feed = text.indexOf('\n', start);
    let end = feed < 0 ? text.length : feed;
    if (end > start && text.charCodeAt(end - 1) === CR) {
      end--;
      block.crlfLines++;
    } else block.lfLines++;
    if (end === start) break;

    if (isBlank(text.charCodeAt(start))) unfold(block, withoutBlanks(text, start, end));
    else {
      // The search starts one character in, because the name of an HTTP/2 pseudo-field begins with a colon.
      if (colon >= 0 && colon <= start) colon = text.indexOf(':', start + 1);
      if (colon < 0 || colon >= end) block.defect ??= `the line ${excerpt(text.slice(start, end))} is not a field`;
      else {
        let name = text.slice(start, colon);
        if (!isToken(name)) {
          block.defect ??= `${excerpt(name)} is not a valid field name`;
          name = withoutBlanks(text, start, colon);
        }
        block.fields.push([name, withoutBlanks(text, colon + 1, end)]);
      }
    }
    start = feed < 0 ? text.length : feed + 1;
  }
  return block;
}

/** RFC 9112 §5.2: a line that starts with a blank continues the field above it. */
function unfold(block: FieldBlock, rest: string): void {
  const above = block.fields.pop();
  if (above === undefined) {
    block.defect ??= 'the first field line starts with a blank';
    return;
  }
  block.fields.push([above[0], above[1] === '' || rest === '' ? above[1] + rest : `${above[1]} ${rest}`]);
  block.folds ??= [];
  block.folds.push(above[0].length <= 32 ? above[0].toLowerCase() : '', rest.toLowerCase());
}
