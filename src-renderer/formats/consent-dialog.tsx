import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import type { Consent } from './format-state.ts';
import { FileList } from './line-list.tsx';

export function ConsentDialog({ consent: { sourceName, files, answer } }: { consent: Consent }) {
  const one = files.length === 1;
  const footer = (
    <>
      <Button onClick={() => answer(null)}>Cancel</Button>
      <Button onClick={() => answer(files)}>{one ? 'Read the file' : 'Read the files'}</Button>
      <Button variant="primary" data-autofocus onClick={() => answer([])}>
        Import without {one ? 'it' : 'them'}
      </Button>
    </>
  );
  return (
    <Dialog
      title={one ? 'Read a local file?' : 'Read local files?'}
      size="medium"
      onClose={() => answer(null)}
      footer={footer}
    >
      <div className="stack">
        <p>
          The commands in {sourceName} name {one ? 'this file' : 'these files'} on this computer:
        </p>
        <FileList files={files} />
        <p className="muted">What is read becomes part of the requests, and is sent if you replay them.</p>
      </div>
    </Dialog>
  );
}
