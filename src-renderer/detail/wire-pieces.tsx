import { memo, type ReactNode } from 'react';
import type { Span, WirePiece } from '../../src-shared/content.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { type Page, Pages } from '../viewers/pages.tsx';
import { useBodyCall } from '../viewers/use-body.ts';
import type { ViewerProps } from '../viewers/viewer.ts';
import { formatOffset } from './format-offset.ts';
import { ScrollRegion } from './scroll-region.tsx';
import { wireRuns } from './wire-text.ts';

const PAGE_BYTES = 16 * 1024;

function scrollTo(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'center' });
}

function Bytes({ bytes }: { bytes: Uint8Array }) {
  return wireRuns(bytes).map(({ kind, text }, index) =>
    kind === 'text' ? (
      text
    ) : (
      <span key={index} className="wire-escape">
        {text}
      </span>
    ),
  );
}

interface PieceProps {
  piece: WirePiece;
  page: Page;
  spans: readonly Span[];
  current: Span | undefined;
}

function PieceRow({ piece: { kind, span, data, atMs }, page, spans, current }: PieceProps) {
  const [from, to] = [Math.max(span[0], page.start), Math.min(span[1], page.end)];
  const marks = spans.filter((mark) => mark[1] > from && mark[0] < to);
  const inside = [...data, ...marks.flat()].filter((edge) => edge > from && edge < to);
  const edges = [...new Set([from, ...inside, to])].sort((a, b) => a - b);
  const stretches = edges.slice(1).map((end, index) => {
    const start = edges[index] ?? from;
    const mark = marks.find((one) => one[0] <= start && end <= one[1]);
    let shown: ReactNode = <Bytes bytes={page.bytes.subarray(start - page.start, end - page.start)} />;
    if (mark && mark === current)
      shown = (
        <mark ref={scrollTo} className="mark-current">
          {shown}
        </mark>
      );
    else if (mark) shown = <mark>{shown}</mark>;
    return (
      <span key={start} className={start >= data[0] && end <= data[1] ? undefined : 'wire-framing'}>
        {shown}
      </span>
    );
  });
  const size = data[1] - data[0];
  return (
    <tr>
      <th scope="row" className="muted numeric">
        {atMs !== null && <span>{formatOffset(atMs)}</span>}{' '}
        <span>{kind !== 'body' ? kind : size > 0 ? formatSize(size) : 'framing'}</span>
      </th>
      <td className="mono">{stretches}</td>
    </tr>
  );
}

const PageOfPieces = memo(
  function PageOfPieces({ body, ...shared }: Omit<PieceProps, 'piece'> & { body: number }) {
    const pieces = useBodyCall('content.wirePieces', { body, start: shared.page.start, length: PAGE_BYTES }).value;
    const spans = shared.spans.filter((span) => span[1] > shared.page.start && span[0] < shared.page.end);
    return (
      <ScrollRegion className="scroll" label="Bytes by arrival">
        <table className="wire" aria-label="Pieces">
          <tbody>
            {pieces
              ?.filter(({ span }) => span[0] < shared.page.end)
              .map((piece) => (
                <PieceRow key={piece.span[0]} {...shared} spans={spans} piece={piece} />
              ))}
          </tbody>
        </table>
      </ScrollRegion>
    );
  },
  (a, b) => a.page.end === b.page.end && a.spans === b.spans && a.current === b.current,
);

/** A message's exact bytes, with one row for each chunk or part of one that arrived together. */
export function WirePieces(props: ViewerProps) {
  const { body, matches } = props;
  return (
    <Pages {...props} form="bytes" pageBytes={PAGE_BYTES}>
      {(page) => <PageOfPieces body={body.id} page={page} spans={matches.spans} current={matches.current} />}
    </Pages>
  );
}
