import { Pencil, Plus, TriangleAlert } from 'lucide-react';
import { type KeyboardEvent, useRef, useState } from 'react';
import type { Exchange, SocketMessage } from '../../src-shared/exchange.ts';
import { formatClock, formatCount, formatSize } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { isMac } from '../commands/registry.ts';
import { matchesShortcut } from '../commands/shortcut.ts';
import { Badge } from '../ui/badge.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Split } from '../ui/split.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { BodyView } from '../viewers/body-view.tsx';
import { LiveList, useListPlace } from './live-list.tsx';
import { MessageComposer } from './message-composer.tsx';
import { DIRECTIONS, MessageFilterBox, NO_FILTER } from './message-filter-box.tsx';
import { previewOf, type TypedMessage, typedFrom } from './socket-payload.ts';
import { type Filtered, useFilteredMessages } from './use-filtered-messages.ts';

const PREVIEW_BYTES = 240;
const MAX_EDITED_BYTES = 4 * 1024 ** 2;

function MessageRow({ message }: { message: SocketMessage & { size: number } }) {
  const { from, kind, at, injected, note, size } = message;
  const { title: direction, icon: Arrow, tone } = DIRECTIONS[from];
  return (
    <>
      <span className="row" title={direction}>
        <Arrow className={tone} aria-hidden />
        <span className="visually-hidden">{direction}</span>
      </span>
      <span className="muted">{formatClock(at)}</span>
      {note !== null && <TriangleAlert className="tone-warn" aria-label="Has a note" />}
      {kind !== 'text' && <Badge>{kind}</Badge>}
      {injected && <Badge tone="special">sent by you</Badge>}
      <span className="grow truncate live-preview">{previewOf(message)}</span>
      <span className="muted">{formatSize(size)}</span>
    </>
  );
}

function NoMatch({ filtered, count, onClear }: { filtered: Filtered; count: number; onClear(): void }) {
  if (filtered.error !== undefined) return <EmptyState title="This filter cannot be used">{filtered.error}</EmptyState>;
  const title = filtered.searched < count ? 'No match so far' : 'No message matches';
  return <EmptyState title={title} actions={<Button onClick={onClear}>Clear the filter</Button>} />;
}

/** The messages of a WebSocket, live, with the means to filter them and to send one to either side. */
export function SocketMessages({ exchange }: { exchange: Exchange }) {
  const { id, messageCount: count } = exchange;
  const open = exchange.durationMs === null;
  // A position among all the messages, so that it outlasts a change of the filter.
  const [chosen, setChosen] = useState<number | null>(null);
  const [typed, setTyped] = useState<TypedMessage | null>(null);
  const [filter, setFilter] = useState(NO_FILTER);
  const filterBox = useRef<HTMLInputElement>(null);
  const filtered = useFilteredMessages(id, count, filter);
  const listed = filtered?.positions.length ?? count;
  const positionOf = (row: number) => filtered?.positions[row] ?? row;
  const selectedRow = chosen === null ? -1 : (filtered?.positions.indexOf(chosen) ?? chosen);
  const selected = selectedRow < 0 ? null : chosen;

  const place = useListPlace(listed, open);
  const { offset, limit } = place.range;
  const positions = Array.from({ length: Math.min(limit, listed - offset) }, (_, at) => positionOf(offset + at));
  const rows = useCall('exchange.messages', { id, positions, maxBytes: PREVIEW_BYTES }).value;

  async function edit(position: number) {
    const [message] = await call('exchange.messages', { id, positions: [position], maxBytes: MAX_EDITED_BYTES });
    if (message && message.size > MAX_EDITED_BYTES) throw new Error('a message of over 4 MB cannot be edited');
    if (message) setTyped(typedFrom(message));
  }

  function select(row: number | null) {
    setChosen(row === null ? null : positionOf(row));
    if (typed?.text === '') setTyped(null);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.defaultPrevented || !matchesShortcut('Mod+F', event, isMac())) return;
    event.preventDefault();
    filterBox.current?.select();
  }

  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears a shortcut from the controls inside.
    <div className="pane" onKeyDown={onKeyDown}>
      <div className="bar viewer-bar">
        <MessageFilterBox
          filter={filter}
          invalid={filtered?.error !== undefined}
          onChange={setFilter}
          inputRef={filterBox}
        />
        <span className="muted numeric live-tally">
          {filtered && `${formatCount(listed)} of `}
          {formatCount(count, 'message')} · {open ? 'open' : 'closed'}
        </span>
        <IconButton
          icon={Pencil}
          label="Edit and send"
          disabled={!open || selected === null}
          onClick={() => attempt(() => edit(selected ?? 0))}
        />
        <IconButton
          icon={Plus}
          label="New message"
          disabled={!open}
          onClick={() => setTyped({ to: 'origin', kind: 'text', text: '' })}
        />
      </div>
      <Split id="messages" label="Height of the messages" direction="column" least={72}>
        {count === 0 ? (
          <EmptyState title={open ? 'No messages yet' : 'No messages'}>
            {open && 'Each is listed here as it passes.'}
          </EmptyState>
        ) : filtered && listed === 0 ? (
          <NoMatch filtered={filtered} count={count} onClear={() => setFilter(NO_FILTER)} />
        ) : (
          <LiveList
            label="Messages"
            count={listed}
            place={place}
            rows={rows}
            selected={selectedRow < 0 ? null : selectedRow}
            onSelect={select}
          >
            {(message) => <MessageRow message={message} />}
          </LiveList>
        )}
        {typed !== null ? (
          <MessageComposer exchangeId={id} open={open} message={typed} onChange={setTyped} />
        ) : (
          selected !== null && (
            <BodyView source={{ kind: 'message', exchangeId: id, index: selected }} label={`Message ${selected + 1}`} />
          )
        )}
      </Split>
    </div>
  );
}
