import { useMemo, useRef } from 'react';
import type { Span } from '../../src-shared/content.ts';
import { TextPage } from '../editor/text-page.tsx';
import { useSize } from '../ui/use-size.ts';
import { hexDump } from './hex-dump.ts';
import { type Page, Pages } from './pages.tsx';
import type { Matches } from './use-search.ts';
import type { ViewerProps } from './viewer.ts';

const PAGE_BYTES = 64 * 1024;
/** The least room in which sixteen bytes fit on a line. */
const WIDE_PIXELS = 580;

function HexPage({ page: { start, end, bytes }, matches, width }: { page: Page; matches: Matches; width: number }) {
  const dump = useMemo(() => hexDump(bytes.subarray(0, end - start), start, width), [bytes, start, end, width]);
  const places = useMemo(() => {
    function* linesOf([from, to]: Span): Generator<Span> {
      for (let at = Math.max(start, from); at < Math.min(end, to); at += width - (at % width)) {
        yield [dump.placeOf(at), dump.placeOf(Math.min(end, to, at + width - (at % width)) - 1) + 2];
      }
    }
    const inPage = matches.spans.filter(([from, to]) => to > start && from < end);
    const bySpan = new Map(inPage.map((span) => [span, [...linesOf(span)]]));
    return { bySpan, marks: [...bySpan.values()].flat() };
  }, [dump, matches.spans, start, end, width]);
  const current = matches.current && places.bySpan.get(matches.current)?.[0];
  return (
    <TextPage
      text={dump.text}
      language="hex"
      label="Body bytes"
      numbered={false}
      marks={places.marks}
      current={current}
    />
  );
}

export function HexViewer(props: ViewerProps) {
  const ref = useRef<HTMLDivElement>(null);
  const width = useSize(ref).width >= WIDE_PIXELS ? 16 : 8;
  return (
    <div ref={ref} className="pane">
      <Pages {...props} form="bytes" pageBytes={PAGE_BYTES}>
        {(page) => <HexPage page={page} matches={props.matches} width={width} />}
      </Pages>
    </div>
  );
}
