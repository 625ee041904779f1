import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { Form } from '../../src-shared/content.ts';
import { formatCount, formatSize } from '../../src-shared/quantities.ts';
import { IconButton } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { useBodyCall } from './use-body.ts';
import type { ViewerProps } from './viewer.ts';

/** A page is read with this much of the next, to finish a character that lies across the edge. */
const SPARE_BYTES = 3;

export interface Page {
  readonly start: number;
  /** Where the next page starts, or the body ends. `bytes` may go a little further. */
  readonly end: number;
  readonly bytes: Uint8Array;
  /** It is the only page. */
  readonly alone: boolean;
}

interface PagesProps extends ViewerProps {
  form: Form;
  pageBytes: number;
  children(page: Page): ReactNode;
}

/** Shows a form of a body one page at a time, and turns to the page of the current match. */
export function Pages({ body, matches: { current }, form, pageBytes, children }: PagesProps) {
  const [turned, setTurned] = useState({ index: 0, size: 0, from: undefined as typeof current });
  if (current !== undefined && current !== turned.from) {
    setTurned({ ...turned, index: Math.floor(current[0] / pageBytes), from: current });
  }
  const { index } = turned;
  const start = index * pageBytes;
  const { value, error } = useBodyCall('content.read', { body: body.id, form, start, length: pageBytes + SPARE_BYTES });
  if (value !== undefined && value.size !== turned.size) setTurned((now) => ({ ...now, size: value.size }));
  // A body only grows, so a page that is as long as before is the same, and need not be drawn again.
  const bytes = useMemo(() => value?.bytes, [start, value?.bytes.length, body.facts.charset?.name]);
  const count = Math.max(1, Math.ceil(turned.size / pageBytes));
  const turn = (to: number) => setTurned({ ...turned, index: Math.max(0, Math.min(count - 1, to)) });
  const notes = value?.notes.filter((note) => !body.facts.notes.includes(note)) ?? [];

  return (
    <>
      {error && <Notice tone="danger">{error}</Notice>}
      {notes.map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      <div className="pane" key={index}>
        {value && bytes && children({ start, end: Math.min(value.size, start + pageBytes), bytes, alone: count === 1 })}
      </div>
      {count > 1 && (
        <nav className="bar viewer-pages" aria-label="Pages">
          <span className="grow truncate muted numeric">In pages of {formatSize(pageBytes)}</span>
          <IconButton icon={ChevronFirst} label="First page" onClick={() => turn(0)} />
          <IconButton icon={ChevronLeft} label="Previous page" onClick={() => turn(index - 1)} />
          <input
            className="numeric"
            aria-label="Page"
            inputMode="numeric"
            value={index + 1}
            onFocus={(event) => event.target.select()}
            onChange={(event) => turn((Number.parseInt(event.target.value, 10) || 1) - 1)}
          />
          <span className="muted numeric">of {formatCount(count)}</span>
          <IconButton icon={ChevronRight} label="Next page" onClick={() => turn(index + 1)} />
          <IconButton icon={ChevronLast} label="Last page" onClick={() => turn(count - 1)} />
        </nav>
      )}
    </>
  );
}
