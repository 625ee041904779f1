import { TriangleAlert } from 'lucide-react';
import { type ComponentType, useState } from 'react';
import type { Entry, Split as SplitName } from '../../src-shared/content.ts';
import { formatCount, formatSize } from '../../src-shared/quantities.ts';
import { formatOffset } from '../detail/format-offset.ts';
import { GrpcStatusNotice } from '../detail/grpc-status-notice.tsx';
import { FieldTable } from '../detail/pair-table.tsx';
import { ScrollRegion } from '../detail/scroll-region.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Notice } from '../ui/notice.tsx';
import { Split } from '../ui/split.tsx';
import { useBodyCall } from '../viewers/use-body.ts';
import type { ViewerProps } from '../viewers/viewer.ts';
import { LiveList, useListPlace } from './live-list.tsx';

const NOUNS: Readonly<Record<SplitName, string>> = { events: 'Event', lines: 'Line', grpc: 'Message', parts: 'Part' };

function EntryRow({ entry, index }: { entry: Entry; index: number }) {
  return (
    <>
      <span className="live-number muted">{formatCount(index + 1)}</span>
      {entry.atMs !== null && <span className="live-time muted">{formatOffset(entry.atMs)}</span>}
      {entry.note !== null && <TriangleAlert className="tone-warn" aria-label="Has a note" />}
      {entry.label !== '' && <span className="live-label truncate">{entry.label}</span>}
      <span className="grow truncate live-preview">{entry.preview}</span>
      <span className="muted">{formatSize(entry.size)}</span>
    </>
  );
}

function EntriesViewer({ body, Inner, split }: ViewerProps & { split: SplitName }) {
  const noun = NOUNS[split];
  const [selected, setSelected] = useState<number | null>(null);
  const [count, setCount] = useState(0);
  const place = useListPlace(count, !body.facts.ended);
  const ask = (offset: number, limit: number) => ({ body: body.id, split, offset, limit });
  const { value, error } = useBodyCall('content.entries', ask(place.range.offset, place.range.limit));
  if (value && value.count !== count) setCount(value.count);
  const chosen = useBodyCall('content.entries', selected === null ? null : ask(selected, 1)).value?.entries[0];
  const mayEndInTrailers = split === 'grpc' && value?.ended === true && count > 0;
  const last = useBodyCall('content.entries', mayEndInTrailers ? ask(count - 1, 1) : null).value?.entries[0];

  return (
    <>
      {[error, ...(value?.notes ?? [])].map(
        (note) =>
          note && (
            <Notice key={note} tone="warn">
              {note}
            </Notice>
          ),
      )}
      {last && <GrpcStatusNotice fields={last.fields} />}
      {count === 0 ? (
        value && <EmptyState title={`No ${noun.toLowerCase()}s${value.ended ? '' : ' yet'}`} />
      ) : (
        <Split id="entries" label={`Height of the ${noun.toLowerCase()}s`} direction="column" share={30} least={48}>
          <LiveList
            label={`${noun}s`}
            count={count}
            place={place}
            rows={value?.entries}
            selected={selected}
            onSelect={setSelected}
          >
            {(entry, index) => <EntryRow entry={entry} index={index} />}
          </LiveList>
          {selected !== null && (
            <>
              {chosen && chosen.fields.length > 0 && (
                <ScrollRegion className="live-fields" label={`${noun} head`}>
                  <FieldTable label={`${noun} fields`} fields={chosen.fields} />
                </ScrollRegion>
              )}
              <Inner
                source={{ kind: 'entry', body: body.id, split, index: selected }}
                label={`${noun} ${selected + 1}`}
              />
            </>
          )}
        </Split>
      )}
    </>
  );
}

/** The viewer that lists a body entry by entry, each as it arrives. */
export function listsEntries(split: SplitName): ComponentType<ViewerProps> {
  return (props) => <EntriesViewer {...props} split={split} />;
}
