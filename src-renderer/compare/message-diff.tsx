import { ChevronDown, ChevronUp } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import type { Exchange, Slot } from '../../src-shared/exchange.ts';
import { type DiffHandle, TextDiff } from '../editor/text-diff.tsx';
import { IconButton } from '../ui/button.tsx';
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
  const [leftText, rightText] = [before, after].map((one) => one && transcriptText(one));
  const diff = useRef<DiffHandle>(null);
  const same = leftText === rightText;
  return (
    <div className="pane">
      <div className="bar">
        {lead}
        <span role="status" className="grow truncate">
          {before && after && verdictOf(before, after)}
        </span>
        {forwarded && <span className="muted truncate">What addressed the proxy is left out</span>}
        <IconButton
          icon={ChevronUp}
          label="Previous difference"
          disabled={same}
          onClick={() => diff.current?.step(-1)}
        />
        <IconButton icon={ChevronDown} label="Next difference" disabled={same} onClick={() => diff.current?.step(1)} />
      </div>
      <div className="compare-titles">
        <span className="truncate" title={left.title}>
          {left.title}
        </span>
        <span className="truncate" title={right.title}>
          {right.title}
        </span>
      </div>
      {leftText && rightText && (
        <TextDiff
          ref={diff}
          language="http"
          left={{ text: leftText, label: `Left: ${left.title}` }}
          right={{ text: rightText, label: `Right: ${right.title}` }}
        />
      )}
    </div>
  );
}
