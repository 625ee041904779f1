import type { Field } from '../../../src-shared/field.ts';
import type { AnyHead } from '../../wire/head.ts';
import { withField, withMoreFields } from '../../wire/head-writer.ts';
import { type Header, wireValue } from '../message/header.ts';

/** Makes in `head` the changes from `before` to `after`. Every other byte stays, and with no changes so does the object. */
export function withHeaderChanges<H extends AnyHead>(head: H, before: Header, after: Header): H {
  let edited = head;
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const old = before.values(name);
    const values = after.values(name);
    const fields = values.map((value): Field => [name, wireValue(value)]);
    edited = old.every((value, at) => value === values[at])
      ? withMoreFields(edited, fields.slice(old.length))
      : withMoreFields(withField(edited, name, fields[0]?.[1] ?? null), fields.slice(1));
  }
  return edited;
}
