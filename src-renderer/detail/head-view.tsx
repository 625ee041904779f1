import { memo } from 'react';
import type { InterimResponse } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatOffset } from './format-offset.ts';
import { FieldTable, PairTable } from './pair-table.tsx';
import { readHead } from './read-head.ts';
import { takeApart } from './take-apart.ts';

export function InterimView({ interim }: { interim: InterimResponse }) {
  const { startLine, fields } = readHead(interim.head);
  return (
    <section className="detail-interim" aria-label={`Interim response at ${formatOffset(interim.atMs)}`}>
      <p className="row">
        <code className="grow detail-start-line">{fieldText(startLine)}</code>
        <span className="muted numeric detail-aside">interim, {formatOffset(interim.atMs)}</span>
      </p>
      {fields.length > 0 && <FieldTable label="Interim fields" fields={fields} />}
    </section>
  );
}

/** A start line, its fields, and what they hold taken apart. */
export const HeadView = memo(function HeadView({ head, sentAt }: { head: string; sentAt: number }) {
  const shown = readHead(head);
  return (
    <>
      <code className="detail-start-line">{fieldText(shown.startLine)}</code>
      <FieldTable label="Fields" fields={shown.fields} />
      {takeApart(shown, sentAt).map(({ title, pairs }, index) => (
        <details key={index} open className="detail-part">
          <summary className="caption">{title}</summary>
          <PairTable label={title} pairs={pairs} />
        </details>
      ))}
    </>
  );
});
