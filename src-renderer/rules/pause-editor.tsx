import { Play } from 'lucide-react';
import { type KeyboardEvent, useState } from 'react';
import type { RequestDraft, ResponseDraft } from '../../src-shared/draft.ts';
import { messageOf } from '../../src-shared/failure.ts';
import type { Pause } from '../../src-shared/ipc/rule-calls.ts';
import { call } from '../bridge.ts';
import { isMac } from '../commands/registry.ts';
import { matchesShortcut } from '../commands/shortcut.ts';
import { shownBody } from '../replay/body-modes.ts';
import { Sections } from '../replay/message-editor.tsx';
import { RequestLine, requestSections } from '../replay/request-editor.tsx';
import { ResponseLine, responseSections } from '../replay/response-editor.tsx';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { useCall } from '../use-call.ts';
import { continuePause, editPause, usePauses } from './pauses-store.ts';

const BLANK_ANSWER: ResponseDraft = {
  status: 200,
  reason: 'OK',
  fields: [{ name: 'Content-Type', value: 'application/json' }],
  body: { kind: 'text', text: '' },
  trailers: [],
  original: null,
};

function MessageEditor({ id, draft }: { id: number; draft: RequestDraft | ResponseDraft }) {
  const setRequest = (request: RequestDraft) => editPause(id, { request });
  const setResponse = (response: ResponseDraft) => editPause(id, { response });
  const isRequest = 'url' in draft;
  return (
    <>
      <div className="replay-line row">
        {isRequest ? (
          <RequestLine draft={draft} onChange={setRequest} />
        ) : (
          <ResponseLine draft={draft} onChange={setResponse} />
        )}
      </div>
      <Sections
        key={String(isRequest)}
        sections={isRequest ? requestSections(draft, setRequest) : responseSections(draft, setResponse)}
        start={shownBody(draft).kind === 'none' ? 'fields' : 'body'}
      />
    </>
  );
}

/** One paused message in the replay editor, with the ways to end its pause. */
export function PauseEditor({ pause }: { pause: Pause }) {
  const { id, side, method, url, rule } = pause;
  const { value: message } = useCall('pauses.message', { id });
  const edits = usePauses((state) => state.edits[id]);
  const [refusal, setRefusal] = useState<string>();
  const draft = edits?.response ?? edits?.request ?? message?.draft;
  const answering = side === 'request' && edits?.response !== undefined;
  const decide = (deciding: Promise<void>) => deciding.catch((error) => setRefusal(messageOf(error)));

  function onKeyDown(event: KeyboardEvent) {
    if (!matchesShortcut('Mod+Enter', event, isMac())) return;
    event.preventDefault();
    void decide(continuePause(pause));
  }

  return (
    <section className="pane" aria-label="Paused message" onKeyDown={onKeyDown}>
      <div className="bar">
        <code className="truncate grow">{`${method} ${url}`}</code>
        <span className="muted truncate">Paused by {rule}</span>
      </div>
      {refusal !== undefined && <Notice tone="danger">Still paused: {refusal}</Notice>}
      <div className="pane">{draft !== undefined && <MessageEditor id={id} draft={draft} />}</div>
      <div className="row pause-actions">
        <Button variant="danger" onClick={() => decide(call('pauses.decide', { id, decision: { kind: 'abort' } }))}>
          Abort
        </Button>
        <span className="grow" />
        {side === 'request' && (
          <Button onClick={() => editPause(id, { response: answering ? undefined : BLANK_ANSWER })}>
            {answering ? 'Back to the request' : 'Answer it yourself…'}
          </Button>
        )}
        <Button autoFocus data-autofocus variant="primary" icon={Play} onClick={() => decide(continuePause(pause))}>
          {answering ? 'Send the answer' : 'Continue'}
        </Button>
      </div>
    </section>
  );
}
