import { memo, useRef } from 'react';
import type { InterimResponse } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatOffset } from './format-offset.ts';
import { FieldTable } from './pair-table.tsx';
import { readHead } from './read-head.ts';
import { StartLine } from './start-line.tsx';
import { takeApart } from './take-apart.ts';
import { TakenApart } from './taken-apart.tsx';

export function InterimView({ interim }: { interim: InterimResponse }) {
  const { startLine, fields } = readHead(interim.head);
  return (
    <section className="detail-interim" aria-label={`Interim response at ${formatOffset(interim.atMs)}`}>
      <p className="detail-top">
        <StartLine text={fieldText(startLine)} />
        <span className="muted numeric detail-aside">interim, {formatOffset(interim.atMs)}</span>
      </p>
      {fields.length > 0 && <FieldTable label="Interim fields" fields={fields} />}
    </section>
  );
}

/** A start line, its fields, and what they hold taken apart. That is often out of sight, so there are links to it. */
export const HeadView = memo(function HeadView({ head, sentAt }: { head: string; sentAt: number }) {
  const shown = readHead(head);
  const parts = takeApart(shown, sentAt);
  const view = useRef<HTMLDivElement>(null);
  function goTo(kind: string) {
    const title = view.current?.querySelector<HTMLElement>(`[data-kind=${kind}] > summary`);
    title?.scrollIntoView({ block: 'start' });
    title?.focus();
  }
  return (
    <div ref={view}>
      <div className="detail-top">
        <StartLine text={fieldText(shown.startLine)} />
        <div className="detail-links">
          {[...new Set(parts.map(({ kind }) => kind))].map((kind) => (
            <button
              key={kind}
              type="button"
              className="badge tone-accent"
              title="Go to it, taken apart"
              onClick={() => goTo(kind)}
            >
              {kind}
            </button>
          ))}
        </div>
      </div>
      <FieldTable label="Fields" fields={shown.fields} />
      <TakenApart parts={parts} />
    </div>
  );
});
