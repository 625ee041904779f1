import { CaseSensitive, ChevronDown, ChevronUp, X } from 'lucide-react';
import { type KeyboardEvent, useEffect, useRef } from 'react';
import type { BodyQuery } from '../../src-shared/ipc/content-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { IconButton } from '../ui/button.tsx';
import type { Finding } from './use-finding.ts';
import type { Search } from './use-search.ts';

const MODES = { text: 'Text', regex: 'Regex', hex: 'Hex bytes' } as const;

function tally({ spans, index, phase, searched }: Search): string {
  const found = `${formatCount(index + 1)} of ${formatCount(spans.length)}${phase === 'done' ? '' : '+'}`;
  if (spans.length > 0) return found;
  return phase === 'searching' ? `Searching, ${Math.floor(searched * 100)}%` : 'No matches';
}

export function FindBar({ finding, search, onClose }: { finding: Finding; search: Search; onClose(): void }) {
  const { query, change: onChange, wantsFocus, focused } = finding;
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (!wantsFocus) return;
    input.current?.focus();
    input.current?.select();
    focused();
  }, [wantsFocus, focused]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'Escape') onClose();
    else if (event.key === 'Enter' && event.target === input.current && !event.ctrlKey && !event.metaKey) {
      search.step(event.shiftKey ? -1 : 1);
    } else return;
    event.preventDefault();
  }

  const none = search.spans.length === 0;
  return (
    <search className="bar viewer-find" aria-label="Find in the body" onKeyDown={onKeyDown}>
      <input
        ref={input}
        className="grow mono"
        aria-label="Find"
        aria-invalid={search.error !== undefined}
        placeholder="Find"
        maxLength={1000}
        value={query.text}
        onChange={(event) => onChange({ ...query, text: event.target.value })}
      />
      <span role="status" className={`numeric ${search.error ? 'tone-danger viewer-find-fault' : 'muted'}`}>
        {search.error ?? (query.text === '' ? '' : tally(search))}
      </span>
      <select
        aria-label="Find as"
        value={query.mode}
        onChange={(event) => onChange({ ...query, mode: event.target.value as BodyQuery['mode'] })}
      >
        {Object.entries(MODES).map(([mode, title]) => (
          <option key={mode} value={mode}>
            {title}
          </option>
        ))}
      </select>
      <IconButton
        icon={CaseSensitive}
        label="Match case"
        aria-pressed={query.matchCase}
        onClick={() => onChange({ ...query, matchCase: !query.matchCase })}
      />
      <IconButton icon={ChevronUp} label="Previous match" disabled={none} onClick={() => search.step(-1)} />
      <IconButton icon={ChevronDown} label="Next match" disabled={none} onClick={() => search.step(1)} />
      <IconButton icon={X} label="Close the search" onClick={onClose} />
    </search>
  );
}
