import { CircleStop, Repeat, Send } from 'lucide-react';
import { type ClipboardEvent, type KeyboardEvent, useEffect, useRef } from 'react';
import { DRAFT_VERSIONS, type Draft, type RequestDraft } from '../../src-shared/draft.ts';
import type { ReplayTab } from '../../src-shared/ipc/replay-calls.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { importText } from '../formats/incoming.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { shownBody } from './body-modes.ts';
import { type Section, Sections } from './message-editor.tsx';
import { OptionsEditor } from './options-editor.tsx';
import { RawEditor } from './raw-editor.tsx';
import { RequestLine, requestSections } from './request-editor.tsx';
import { useActivity } from './sending.ts';
import { changeDraft, useTabs } from './tabs-store.ts';

const MODES = [
  { id: 'form', label: 'Form' },
  { id: 'raw', label: 'Raw' },
] as const;

function sendOnEnter(event: KeyboardEvent): void {
  const modified = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (event.key === 'Enter' && !modified && !event.nativeEvent.isComposing) runCommand('replay.send');
}

function openPastedCurl(event: ClipboardEvent): void {
  const text = event.clipboardData.getData('text/plain');
  if (!/^\s*(?:\$ )?curl(?:\.exe)?\s/.test(text)) return;
  event.preventDefault();
  attempt(() => importText(text));
}

/** The request of one tab, with the buttons that send it. */
export function DraftPane({ tab }: { tab: ReplayTab }) {
  const { request, raw, options, notes } = tab.draft;
  const { busyId, refusal } = useActivity(tab.id);
  const change = (part: Partial<Draft>) => changeDraft(tab.id, part);
  const setRequest = (next: RequestDraft) => change({ request: next });
  const hasBody = shownBody(request).kind !== 'none';

  const url = useRef<HTMLInputElement>(null);
  useEffect(() => {
    const lostFocus = document.activeElement === document.body;
    if (useTabs.getState().freshId !== tab.id && !lostFocus) return;
    url.current?.focus();
    useTabs.setState({ freshId: null });
  }, [tab.id]);

  const editors: Section[] =
    raw === null
      ? requestSections(request, setRequest)
      : [
          {
            id: 'raw',
            title: 'Bytes',
            content: <RawEditor raw={raw} hasBody={hasBody} onChange={(next) => change({ raw: next })} />,
          },
        ];
  const optionsSection: Section = {
    id: 'options',
    title: 'Options',
    mark: options.followRedirects || options.cookieJar || options.timeoutMs > 0,
    content: (
      <div className="scroll padded">
        <OptionsEditor
          url={request.url}
          options={options}
          raw={raw !== null}
          onChange={(next) => change({ options: next })}
        />
      </div>
    ),
  };
  const command = busyId === undefined ? 'replay.send' : 'replay.cancel';

  return (
    <section className="pane" aria-label="Request">
      <div className="replay-line row">
        <RequestLine
          draft={request}
          onChange={setRequest}
          raw={raw !== null}
          urlBox={{ ref: url, onKeyDown: sendOnEnter, onPaste: openPastedCurl }}
        />
        {raw !== null ? (
          <Badge title="HTTP/2 is binary frames, which cannot be typed. Send it from the form.">HTTP/1 only</Badge>
        ) : (
          <select
            aria-label="HTTP version"
            value={request.version}
            onChange={(event) =>
              setRequest({ ...request, version: DRAFT_VERSIONS[event.target.selectedIndex] ?? request.version })
            }
          >
            {DRAFT_VERSIONS.map((version) => (
              <option key={version}>{version}</option>
            ))}
          </select>
        )}
        <Button
          variant={busyId === undefined ? 'primary' : 'danger'}
          className="replay-send"
          icon={busyId === undefined ? Send : CircleStop}
          title={shortcutOf(command)}
          onClick={() => runCommand(command)}
        >
          {busyId === undefined ? 'Send' : 'Cancel'}
        </Button>
        <Button
          icon={Repeat}
          disabled={busyId !== undefined}
          title={shortcutOf('replay.repeat')}
          onClick={() => runCommand('replay.repeat')}
        >
          Repeat…
        </Button>
      </div>
      {(refusal !== undefined || notes.length > 0) && (
        <div className="replay-notices">
          {refusal !== undefined && <Notice tone="danger">Not sent: {refusal}</Notice>}
          {notes.length > 0 && (
            <Notice
              tone="warn"
              actions={
                <Button variant="quiet" onClick={() => change({ notes: [] })}>
                  Dismiss
                </Button>
              }
            >
              {notes.join(' ')}
            </Notice>
          )}
        </div>
      )}
      <Sections
        sections={[...editors, optionsSection]}
        start={hasBody ? 'body' : 'fields'}
        actions={
          <Tabs
            label="Edit as"
            variant="pill"
            tabs={MODES}
            value={raw === null ? 'form' : 'raw'}
            onChange={(mode) => (mode === 'raw') === (raw === null) && runCommand('replay.raw')}
          />
        }
      />
    </section>
  );
}
