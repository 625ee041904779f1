import { ArrowDown, ArrowUp, Pencil, Plus, TriangleAlert } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { Exchange, SocketMessage } from '../../src-shared/exchange.ts';
import { formatClock, formatCount, formatSize } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Split } from '../ui/split.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { BodyView } from '../viewers/body-view.tsx';
import { LiveList, useListPlace } from './live-list.tsx';
import { MessageComposer } from './message-composer.tsx';
import { previewOf, type TypedMessage, typedFrom } from './socket-payload.ts';

const PREVIEW_BYTES = 240;
const MAX_EDITED_BYTES = 4 * 1024 ** 2;

function MessageRow({ message }: { message: SocketMessage & { size: number } }) {
  const { from, kind, at, injected, note, size } = message;
  const Arrow = from === 'client' ? ArrowUp : ArrowDown;
  const direction = from === 'client' ? 'To the origin' : 'To the client';
  return (
    <>
      <span className="row" title={direction}>
        <Arrow className={from === 'client' ? 'tone-ok' : 'tone-accent'} aria-hidden />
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

/** The messages of a WebSocket, live, with the means to send one to either side. */
export function SocketMessages({ exchange }: { exchange: Exchange }) {
  const { id, messageCount: count } = exchange;
  const open = exchange.durationMs === null;
  const [selected, setSelected] = useState<number | null>(null);
  const [typed, setTyped] = useState<TypedMessage | null>(null);
  const place = useListPlace(count, open);
  const { value, reload } = useCall('exchange.messages', { id, ...place.range, maxBytes: PREVIEW_BYTES });
  // A new count means new rows.
  useEffect(reload, [count]);

  async function edit(offset: number) {
    const [message] = await call('exchange.messages', { id, offset, limit: 1, maxBytes: MAX_EDITED_BYTES });
    if (message && message.size > MAX_EDITED_BYTES) throw new Error('a message of over 4 MB cannot be edited');
    if (message) setTyped(typedFrom(message));
  }

  function select(index: number | null) {
    setSelected(index);
    if (typed?.text === '') setTyped(null);
  }

  return (
    <div className="pane">
      <div className="bar">
        <span className="grow truncate muted numeric">
          {formatCount(count, 'message')} · {open ? 'open' : 'closed'}
        </span>
        <Button
          variant="quiet"
          icon={Pencil}
          disabled={!open || selected === null}
          onClick={() => attempt(() => edit(selected ?? 0))}
        >
          Edit and send
        </Button>
        <Button
          variant="quiet"
          icon={Plus}
          disabled={!open}
          onClick={() => setTyped({ to: 'origin', kind: 'text', text: '' })}
        >
          New message
        </Button>
      </div>
      <Split id="messages" label="Height of the messages" direction="column" least={72}>
        {count === 0 ? (
          <EmptyState title={open ? 'No messages yet' : 'No messages'}>
            {open && 'Each is listed here as it passes.'}
          </EmptyState>
        ) : (
          <LiveList label="Messages" count={count} place={place} rows={value} selected={selected} onSelect={select}>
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
