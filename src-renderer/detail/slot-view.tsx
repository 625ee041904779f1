import { Maximize2, Minimize2, PanelBottomClose, PanelBottomOpen } from 'lucide-react';
import type { CSSProperties } from 'react';
import { z } from 'zod';
import type { Exchange, Slot, StoredMessage } from '../../src-shared/exchange.ts';
import { preference } from '../settings/preference.ts';
import { IconButton } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { BodyView } from '../viewers/body-view.tsx';
import { isSocket } from './detail-tabs.ts';
import { GrpcStatusNotice } from './grpc-status-notice.tsx';
import { HeadDivider } from './head-divider.tsx';
import { HeadView, InterimView } from './head-view.tsx';
import { odditiesOf } from './oddities.ts';
import { FieldTable } from './pair-table.tsx';
import { readHead } from './read-head.ts';
import { ScrollRegion } from './scroll-region.tsx';
import { sideOf } from './slots.ts';

/** Which of a head and a body gets the room. */
const room = preference('reading.room', z.enum(['both', 'head', 'body']), 'both');
/** In percent, while both are on show. Null leaves it to the style sheet. */
const headShare = preference('reading.headShare', z.number().min(0).max(100).nullable(), null);

function RoomButtons() {
  const now = room.use();
  const toggle = (to: 'head' | 'body') => room.set(now === to ? 'both' : to);
  return (
    <>
      <IconButton
        icon={now === 'head' ? PanelBottomOpen : PanelBottomClose}
        label={now === 'head' ? 'Show the body' : 'Hide the body'}
        onClick={() => toggle('head')}
      />
      <IconButton
        icon={now === 'body' ? Minimize2 : Maximize2}
        label={now === 'body' ? 'Show the head' : 'Hide the head'}
        onClick={() => toggle('body')}
      />
    </>
  );
}

/** Why there is no body to show, if there is none. */
function absenceOf(exchange: Exchange, message: StoredMessage): string | undefined {
  if (message.bodyForm === 'missing') return 'The body was not recorded.';
  if (message.wireSize > 0) return undefined;
  return message.complete || exchange.durationMs !== null ? 'No body.' : 'No body yet.';
}

/** One message: its notes, its head, its decoded body and its trailers. */
export function SlotView({ exchange, slot, message }: { exchange: Exchange; slot: Slot; message: StoredMessage }) {
  const socket = isSocket(exchange);
  const absence = socket ? 'The frames that follow are under Messages and Wire.' : absenceOf(exchange, message);
  const chosen = room.use();
  const shown = absence === undefined ? chosen : 'head';
  const name = sideOf(slot) === 'request' ? 'Request' : 'Response';
  const share = headShare.use();
  return (
    <div className="pane" style={{ '--head-share': share && `${share}%` } as CSSProperties}>
      {name === 'Response' && <GrpcStatusNotice fields={[...message.trailers, ...readHead(message.head).fields]} />}
      {odditiesOf(exchange, slot).map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      {shown !== 'body' && (
        <ScrollRegion className={`detail-head detail-room-${shown}`} label={`${name} head`}>
          {slot === 'response' &&
            exchange.interims.map((interim, index) => <InterimView key={index} interim={interim} />)}
          <HeadView head={message.head} sentAt={exchange.startedAt} />
          {absence && <p className="muted detail-absence">{absence}</p>}
        </ScrollRegion>
      )}
      {shown === 'both' && <HeadDivider share={share ?? 35} onChange={headShare.set} />}
      {absence === undefined && (
        <BodyView
          source={{ kind: 'body', exchangeId: exchange.id, slot }}
          label={`${name} body`}
          lead={<RoomButtons />}
          folded={shown === 'head'}
          onUnfold={() => room.set('both')}
        />
      )}
      {message.trailers.length > 0 && (
        <ScrollRegion className="detail-trailers" label={`${name} trailers`}>
          <p className="caption">Trailers</p>
          <FieldTable label="Trailers" fields={message.trailers} />
        </ScrollRegion>
      )}
    </div>
  );
}
