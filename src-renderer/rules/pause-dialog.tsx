import type { Pause } from '../../src-shared/ipc/rule-calls.ts';
import { shortcutOf } from '../commands/registry.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { PauseEditor } from './pause-editor.tsx';
import { continueAll, showPauses, usePauses } from './pauses-store.ts';

export function PauseBanner() {
  const count = usePauses(({ pauses, open }) => (open ? 0 : pauses.length));
  if (count === 0) return null;
  const actions = (
    <>
      <Button title={shortcutOf('rules.showPauses')} onClick={showPauses}>
        Show
      </Button>
      <Button variant="quiet" onClick={() => attempt(continueAll)}>
        Continue all
      </Button>
    </>
  );
  return (
    <Notice tone="special" actions={actions}>
      {count === 1 ? 'An exchange is paused at a breakpoint.' : `${count} exchanges are paused at breakpoints.`}
    </Notice>
  );
}

function PauseList({ pauses, shown }: { pauses: readonly Pause[]; shown: Pause }) {
  return (
    <nav className="scroll pause-list" aria-label="Paused exchanges">
      {pauses.map(({ id, side, method, url }) => (
        <button
          key={id}
          type="button"
          className="rule-row rule-summary"
          data-selected={id === shown.id}
          aria-current={id === shown.id}
          onClick={() => usePauses.setState({ chosenId: id })}
        >
          <span className="row">
            <strong>{method}</strong>
            <span className="muted">{side}</span>
          </span>
          <span className="muted truncate rule-match">{url.replace(/^\w+:\/\/[^/]*/, '')}</span>
        </button>
      ))}
    </nav>
  );
}

/** Closing it leaves the exchanges paused, and their edits as they are. */
export function PauseDialog() {
  const { pauses, open, chosenId } = usePauses();
  const shown = pauses.find(({ id }) => id === chosenId) ?? pauses[0];
  if (!open || shown === undefined) return null;
  return (
    <Dialog title={`Paused ${shown.side}`} size="large" flush onClose={() => usePauses.setState({ open: false })}>
      <div className="pause-body">
        {pauses.length > 1 && <PauseList pauses={pauses} shown={shown} />}
        <PauseEditor key={shown.id} pause={shown} />
      </div>
    </Dialog>
  );
}
