import { useState } from 'react';
import type { Exchange, Slot, StoredMessage } from '../../src-shared/exchange.ts';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { BodyView } from '../viewers/body-view.tsx';
import { HexViewer } from '../viewers/hex-viewer.tsx';
import type { Viewer } from '../viewers/viewer.ts';
import { FieldTable } from './pair-table.tsx';
import { ScrollRegion } from './scroll-region.tsx';
import { WirePieces } from './wire-pieces.tsx';

const SLOT_TITLES: Readonly<Record<Slot, string>> = {
  request: 'From the client',
  sentRequest: 'To the origin',
  originalResponse: 'From the origin',
  response: 'To the client',
};

const VIEWERS: readonly Viewer[] = [
  { title: 'Pieces', score: () => 2, form: 'bytes', View: WirePieces },
  { title: 'Hex', score: () => 1, form: 'bytes', View: HexViewer },
];

/** In what ways the bytes on show are not those that were on a wire. */
function caveatsOf(exchange: Exchange, { bodyForm }: StoredMessage): string {
  return [
    exchange.rebuilt && 'This head is rebuilt from the fields of HTTP/2 or of an import. It was not sent as this text.',
    bodyForm === 'decoded' && 'The body was imported already decoded.',
    bodyForm === 'missing' && 'The body was not recorded.',
  ]
    .filter(Boolean)
    .join(' ');
}

export function WireView({ exchange }: { exchange: Exchange }) {
  const [chosen, setChosen] = useState<Slot>('response');
  const slots = (Object.keys(SLOT_TITLES) as Slot[]).filter((one) => exchange.slots[one] !== undefined);
  const slot = slots.includes(chosen) ? chosen : 'request';
  const message = exchange.slots[slot] ?? exchange.slots.request;
  const plain = slots.every((one) => one === 'request' || one === 'response');
  const tabs = slots.map((id) => ({
    id,
    label: plain ? (id === 'request' ? 'Request' : 'Response') : SLOT_TITLES[id],
  }));
  const choice = <Tabs label="Message" variant="pill" tabs={tabs} value={slot} onChange={setChosen} />;
  const caveats = caveatsOf(exchange, message);
  return (
    <>
      {!plain && <div className="bar viewer-bar">{choice}</div>}
      {caveats && <Notice tone="neutral">{caveats}</Notice>}
      <BodyView
        // A 101 opens a request that had ended again, for the bytes of the new protocol.
        key={`${exchange.status === 101}`}
        lead={plain && choice}
        source={{ kind: 'wire', exchangeId: exchange.id, slot }}
        label="Wire bytes"
        viewers={VIEWERS}
      />
      {message.bodyForm !== 'chunked' && message.trailers.length > 0 && (
        <ScrollRegion className="detail-trailers" label="Rebuilt trailers">
          <p className="caption">Trailers, rebuilt</p>
          <FieldTable label="Trailers" fields={message.trailers} />
        </ScrollRegion>
      )}
    </>
  );
}
