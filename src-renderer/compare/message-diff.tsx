import type { ReactNode } from 'react';
import type { Exchange, Slot } from '../../src-shared/exchange.ts';
import { TextDiff } from '../editor/text-diff.tsx';
import { asForwarded, transcriptText, useTranscript, verdictOf } from './message-transcript.ts';
import './compare.css';

interface Compared {
  readonly exchange: Exchange;
  readonly slot: Slot;
  readonly title: string;
}

/** Two messages side by side: start line, fields, body and trailers. `lead` is put first in the bar. */
export function MessageDiff({ left, right, lead }: { left: Compared; right: Compared; lead?: ReactNode }) {
  const first = useTranscript(left.exchange, left.slot);
  const second = useTranscript(right.exchange, right.slot);
  const forwarded = first && second && asForwarded(first, second);
  const [before, after] = forwarded ?? [first, second];
  return (
    <div className="pane">
      <div className="bar">
        {lead}
        <span role="status" className="grow truncate">
          {before && after && verdictOf(before, after)}
        </span>
        {forwarded && <span className="muted truncate">What addressed the proxy is left out</span>}
      </div>
      <div className="compare-titles">
        <span className="truncate" title={left.title}>
          {left.title}
        </span>
        <span className="truncate" title={right.title}>
          {right.title}
        </span>
      </div>
      {before && after && (
        <TextDiff
          language="http"
          left={{ text: transcriptText(before), label: `Left: ${left.title}` }}
          right={{ text: transcriptText(after), label: `Right: ${right.title}` }}
        />
      )}
    </div>
  );
}
