import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import type { Consent } from './format-state.ts';
import { FileList } from './line-list.tsx';

export function ConsentDialog({ consent: { sourceName, files, answer } }: { consent: Consent }) {
  const footer = (
    <>
      <Button onClick={() => answer(null)}>Cancel</Button>
      <Button onClick={() => answer(files)}>Read the files</Button>
      <Button variant="primary" data-autofocus onClick={() => answer([])}>
        Import without them
      </Button>
    </>
  );
  return (
    <Dialog title="Read local files?" size="medium" onClose={() => answer(null)} footer={footer}>
      <div className="stack">
        <p>The commands in {sourceName} name these files on this computer:</p>
        <FileList files={files} />
        <p className="muted">What is read becomes part of the requests, and is sent if you replay them.</p>
      </div>
    </Dialog>
  );
}
