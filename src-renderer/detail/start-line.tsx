import { useState } from 'react';
import { formatCount } from '../../src-shared/quantities.ts';

const SHOWN_CHARACTERS = 200;

/** A long target would push all the fields out of sight, so it is cut until the rest is asked for. */
export function StartLine({ text }: { text: string }) {
  const [whole, setWhole] = useState(false);
  const cut = !whole && text.length > SHOWN_CHARACTERS * 1.5;
  return (
    <code className="detail-start-line">
      {cut ? `${text.slice(0, SHOWN_CHARACTERS)}… ` : text}
      {cut && (
        <button type="button" className="badge tone-accent" onClick={() => setWhole(true)}>
          Show all {formatCount(text.length, 'character')}
        </button>
      )}
    </code>
  );
}
