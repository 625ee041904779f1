import { Crosshair } from 'lucide-react';
import type { Hop, ReplayTab, Send } from '../../src-shared/ipc/replay-calls.ts';
import { formatClock, formatDuration } from '../../src-shared/quantities.ts';
import { shortcutOf } from '../commands/registry.ts';
import { ExchangeDiff } from '../compare/exchange-diff.tsx';
import { MessageView } from '../detail/message-view.tsx';
import { revealExchange } from '../exchanges/selection.ts';
import { Badge, statusTone, type Tone } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Notice } from '../ui/notice.tsx';
import { Split } from '../ui/split.tsx';
import { type Tab, Tabs } from '../ui/tabs.tsx';
import { RedirectChain } from './redirect-chain.tsx';
import { RunReport } from './run-report.tsx';
import { type ResultView, setActivity, useActivity } from './sending.ts';
import { useRecorded } from './use-recorded.ts';

function SendLabel({ send }: { send: Send }) {
  const status = send.hops.at(-1)?.status ?? null;
  const underWay = status === null ? 'Sending' : 'Receiving';
  const [outcome, tone]: [number | string, Tone] =
    send.error === null
      ? [status ?? '…', statusTone(status)]
      : send.error.endsWith(': cancelled')
        ? ['Stopped', 'neutral']
        : ['Failed', 'danger'];
  return (
    <>
      <Badge tone={tone}>{outcome}</Badge>{' '}
      <span className="grow numeric">{send.durationMs === null ? underWay : formatDuration(send.durationMs)}</span>{' '}
      <span className="muted numeric">{formatClock(send.startedAt).slice(0, 8)}</span>
    </>
  );
}

/** What a tab's sends brought back, beside what the original did. */
export function ResultsPane({ tab }: { tab: ReplayTab }) {
  const activity = useActivity(tab.id);
  const send = tab.sends.find(({ id }) => id === activity.sendId) ?? tab.sends.at(-1);
  const hops = send?.hops ?? [];
  const hop = hops.at(activity.hop ?? -1);
  const sentId = useRecorded(hop?.exchange ?? null);
  // A draft that began from nothing is compared with its own first send.
  const first = tab.sends[0] === send ? undefined : tab.sends[0];
  const original = tab.draft.parent ?? first?.hops.at(-1)?.exchange ?? null;
  const originalId = useRecorded(original);
  const originalName = tab.draft.parent === null ? 'First send' : 'Original';

  const views: Tab<ResultView>[] = [{ id: 'response', label: 'Response' }];
  if (send !== undefined && original !== null) views.push({ id: 'diff', label: 'Diff' });
  if (hops.length > 1)
    views.push({
      id: 'redirects',
      label: (
        <>
          Redirects <span className="muted numeric">{hops.length - 1}</span>
        </>
      ),
    });
  if (activity.run !== undefined) views.push({ id: 'repeat', label: 'Repeat' });
  const view = views.find(({ id }) => id === activity.view)?.id ?? 'response';

  const failureShown = view === 'response' && hop?.failed === true && sentId !== null;

  return (
    <section className="pane" aria-label="Results">
      <div className="bar">
        <Tabs label="Results" tabs={views} value={view} onChange={(id) => setActivity(tab.id, { view: id })} />
        <span className="grow" />
        {typeof sentId === 'number' && view !== 'repeat' && (
          <Button variant="quiet" icon={Crosshair} onClick={() => revealExchange(sentId)}>
            Show in Traffic
          </Button>
        )}
      </div>
      {view === 'repeat' && activity.run !== undefined ? (
        <div className="scroll padded" tabIndex={-1}>
          <RunReport run={activity.run} />
        </div>
      ) : (
        <div className="replay-results">
          {send !== undefined && (
            <div className="replay-sends">
              <Tabs
                label="Sends"
                variant="side"
                tabs={tab.sends.toReversed().map((other) => ({ id: other.id, label: <SendLabel send={other} /> }))}
                value={send.id}
                onChange={(sendId) => setActivity(tab.id, { sendId, hop: undefined })}
              />
            </div>
          )}
          <div className="pane">
            {send?.error && !failureShown && (
              <div className="replay-notices">
                <Notice tone="danger">{send.error}</Notice>
              </div>
            )}
            {view === 'redirects' && (
              <RedirectChain hops={hops} onChoose={(index) => setActivity(tab.id, { hop: index, view: 'response' })} />
            )}
            {view === 'diff' &&
              (typeof sentId === 'number' && typeof originalId === 'number' ? (
                <ExchangeDiff leftId={originalId} rightId={sentId} names={[originalName, 'This send']} />
              ) : (
                (sentId === null || originalId === null) && send?.durationMs !== null && <Gone />
              ))}
            {view === 'response' && (
              <Split id="replay-responses" label="The two responses" direction="row" least={200}>
                {original !== null && <ResponseSide title={originalName} id={originalId} />}
                {send === undefined ? (
                  <EmptyState title="Not sent yet">Press {shortcutOf('replay.send')} to send the request.</EmptyState>
                ) : (
                  <ResponseSide
                    title="This send"
                    id={sentId === null && send.durationMs === null ? undefined : sentId}
                    hop={hops.length > 1 ? hop : undefined}
                  />
                )}
              </Split>
            )}
          </div>
        </div>
      )}
    </section>
  );
}

function Gone() {
  return <EmptyState title="Not in this capture">The exchange was deleted, or belongs to another capture.</EmptyState>;
}

function ResponseSide({ title, id, hop }: { title: string; id: number | null | undefined; hop?: Hop | undefined }) {
  return (
    <section className="pane" aria-label={title}>
      <div className="replay-caption row">
        <h2 className="caption">{title}</h2>
        {hop && <span className="grow truncate mono muted">{hop.url}</span>}
      </div>
      {id === null ? <Gone /> : id !== undefined && <MessageView key={id} exchangeId={id} side="response" />}
    </section>
  );
}
