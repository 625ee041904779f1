import { PairTable } from './pair-table.tsx';
import type { Part } from './take-apart.ts';

/** Each part as a table under its title, which folds it. */
export function TakenApart({ parts }: { parts: readonly Part[] }) {
  return parts.map(({ kind, title, pairs }, index) => (
    <details key={index} open className="detail-part" data-kind={kind}>
      <summary className="caption">{title}</summary>
      <PairTable label={title} pairs={pairs} />
    </details>
  ));
}
