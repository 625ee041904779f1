import { type MouseEvent, useState } from 'react';
import type { Field } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { Button } from '../ui/button.tsx';
import { copyText } from '../ui/copy.tsx';
import { showMenu } from '../ui/menu.tsx';
import type { Pair } from './take-apart.ts';

const ROWS_AT_ONCE = 500;
/** Laying out one unbroken word takes the browser a time that grows faster than the word. */
const SHOWN_CHARACTERS = 16_384;

function shortened(text: string): string {
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}… (copy the value for the rest)` : text;
}

/** Names and values, in order and with duplicates. A right click copies one. */
export function PairTable({ label, pairs }: { label: string; pairs: readonly Pair[] }) {
  const [limit, setLimit] = useState(ROWS_AT_ONCE);
  function offerCopies(event: MouseEvent, [name, value]: Pair) {
    if (getSelection()?.isCollapsed === false) return;
    showMenu(event, [
      { title: 'Copy the value', run: () => copyText(value, 'the value') },
      { title: 'Copy the name and value', run: () => copyText(`${name}: ${value}`, 'the name and value') },
      { title: 'Copy all', run: () => copyText(pairs.map((pair) => pair.join(': ')).join('\n'), 'all of them') },
    ]);
  }
  return (
    <>
      <table className="pairs mono" aria-label={label}>
        <tbody>
          {pairs.slice(0, limit).map((pair, index) => (
            <tr key={index} onContextMenu={(event) => offerCopies(event, pair)}>
              <th scope="row">{shortened(pair[0])}</th>
              <td>{shortened(pair[1])}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {pairs.length > limit && (
        <Button onClick={() => setLimit(limit + ROWS_AT_ONCE)}>Show more of {formatCount(pairs.length)}</Button>
      )}
    </>
  );
}

export function FieldTable({ label, fields }: { label: string; fields: readonly Field[] }) {
  return <PairTable label={label} pairs={fields.map(([name, value]) => [fieldText(name), fieldText(value)])} />;
}
