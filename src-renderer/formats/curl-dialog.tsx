import { useState } from 'react';
import { type CurlPreview, MAX_DRAFTS } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { openDraft } from '../replay/tabs-store.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, FormField } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { useFormats } from './format-state.ts';
import { addToCapture } from './incoming.ts';
import { FileList, LineList, WarningLines } from './line-list.tsx';

function Requests({ preview: { count, drafts, warnings } }: { preview: CurlPreview }) {
  if (count === 0 && warnings.shown.length === 0) return <p className="muted">No line starts with curl.</p>;
  return (
    <>
      <h3>{formatCount(count, 'request')}</h3>
      <LineList label="Requests">
        <WarningLines warnings={warnings} className="tone-warn" />
        {drafts.map(({ request, notes }, index) => (
          <li key={index}>
            <div className="mono truncate">
              {request.method} {request.url}
            </div>
            {notes.length > 0 && <div className="muted">{notes.join(' ')}</div>}
          </li>
        ))}
        {count > drafts.length && <li className="muted">and {formatCount(count - drafts.length)} more</li>}
      </LineList>
    </>
  );
}

export function CurlDialog({ initialText }: { initialText: string }) {
  const [text, setText] = useState(initialText);
  const [allowedFiles, setAllowedFiles] = useState<string[]>([]);
  const { value: preview, error } = useCall('format.previewCurl', text.trim() === '' ? null : { text, allowedFiles });
  // While the next preview is being made, the last one stays in sight, and cannot be acted on.
  const [shown, setShown] = useState(preview);
  if (preview !== undefined && preview !== shown) setShown(preview);

  const count = preview?.count ?? 0;
  const files = shown?.files ?? [];
  const close = () => useFormats.setState({ curlText: null });
  const closingWith = (work: () => unknown) => () => {
    close();
    attempt(work);
  };
  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button disabled={count === 0} onClick={closingWith(() => addToCapture({ text }, allowedFiles))}>
        Add to the capture
      </Button>
      <Button
        variant="primary"
        disabled={count === 0 || count > MAX_DRAFTS}
        title={count > MAX_DRAFTS ? `The editor opens up to ${MAX_DRAFTS} at once` : undefined}
        onClick={closingWith(() => preview?.drafts.forEach(openDraft))}
      >
        Open in the replay editor
      </Button>
    </>
  );
  return (
    <Dialog title="Import curl commands" size="medium" onClose={close} footer={footer}>
      <div className="stack">
        <FormField label="Commands" hint="For bash, cmd or PowerShell. Nothing is run or sent." error={error}>
          <textarea
            className="mono"
            rows={7}
            spellCheck={false}
            data-autofocus
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
        </FormField>
        {text.trim() !== '' && shown && (
          <>
            <Requests preview={shown} />
            {files.length > 0 && (
              <>
                <Checkbox
                  checked={files.every((file) => allowedFiles.includes(file))}
                  onChange={(agreed) => setAllowedFiles(agreed ? [...files] : [])}
                >
                  Read {files.length === 1 ? 'this local file' : 'these local files'} into the requests
                </Checkbox>
                <FileList files={files} />
              </>
            )}
          </>
        )}
      </div>
    </Dialog>
  );
}
