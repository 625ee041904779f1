import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { fieldLines, withField } from '../../wire/head-writer.ts';
import { type Header, wireValue } from '../message/header.ts';

type AnyHead = RequestHead | ResponseHead;

function withLines<H extends AnyHead>(head: H, name: string, values: readonly string[]): H {
  if (values.length === 0) return head;
  const lines = fieldLines(values.map((value) => [head.multiplexed ? name.toLowerCase() : name, wireValue(value)]));
  const end = head.text.length - (head.text.endsWith('\r\n') ? 2 : 1);
  const text =
    head.text.slice(0, end) + (head.text.endsWith('\r\n') ? lines : lines.replaceAll('\r', '')) + head.text.slice(end);
  return (head instanceof RequestHead ? new RequestHead(text) : new ResponseHead(text)) as H;
}

/** Makes in `head` the changes from `before` to `after`. Every other byte stays, and with no changes so does the object. */
export function withHeaderChanges<H extends AnyHead>(head: H, before: Header, after: Header): H {
  let edited = head;
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const old = before.values(name);
    const values = after.values(name);
    if (old.every((value, at) => value === values[at])) edited = withLines(edited, name, values.slice(old.length));
    else {
      const [first, ...rest] = values;
      edited = withLines(withField(edited, name, first === undefined ? null : wireValue(first)), name, rest);
    }
  }
  return edited;
}
