import { baseName } from '../../src-shared/base-name.ts';
import type { ImportSource } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { revealExchange } from '../exchanges/selection.ts';
import { openDraft } from '../replay/tabs-store.ts';
import { showView } from '../shell/view.ts';
import { showError, toast } from '../ui/toast.tsx';
import { type Consent, runJob, showReport, useFormats } from './format-state.ts';

export async function addToCapture(source: ImportSource, allowedFiles: readonly string[] = []): Promise<void> {
  const name = 'path' in source ? baseName(source.path) : 'the pasted text';
  const report = await runJob(`Importing ${name}`, (job) =>
    call('format.import', { job, source, allowedFiles: [...allowedFiles] }),
  );
  if (report === null) return toast('The import was cancelled, and nothing was added', { tone: 'neutral' });
  const { exchanges, sessions, skipped, firstId, warnings } = report;
  if (firstId === null) showView('traffic');
  else revealExchange(firstId);
  const added = `Added ${formatCount(exchanges, 'exchange')} in ${formatCount(sessions, 'session')}`;
  if (warnings.shown.length === 0) return toast(`${added} from ${name}`);
  const summary = `${added}${skipped > 0 ? `, and skipped ${formatCount(skipped)}` : ''}.`;
  showReport({ title: `Imported ${name}`, summary, warnings, mask: null });
}

function askConsent(sourceName: string, files: readonly string[]): Promise<readonly string[] | null> {
  return new Promise((resolve) => {
    const consent: Consent = {
      sourceName,
      files,
      answer(allowed) {
        useFormats.setState(({ consents }) => ({ consents: consents.filter((other) => other !== consent) }));
        resolve(allowed);
      },
    };
    useFormats.setState(({ consents }) => ({ consents: [...consents, consent] }));
  });
}

async function importFile(path: string): Promise<void> {
  const files = await call('format.filesNamed', { source: { path } });
  const allowed = files.length === 0 ? [] : await askConsent(baseName(path), files);
  if (allowed !== null) await addToCapture({ path }, allowed);
}

/** Files other than a lone capture that were dropped on the window, or opened. One that is refused stops no other. */
export async function importFiles(paths: readonly string[]): Promise<void> {
  for (const path of paths) await importFile(path).catch(showError);
}

/** Text that was pasted or dropped outside any text field. What this throws is shown. */
export async function importText(text: string): Promise<void> {
  if (/^\s*\{\s*"/.test(text)) return addToCapture({ text });
  const { count, drafts, files, warnings } = await call('format.previewCurl', { text });
  if (count === 0 && warnings.shown.length === 0) throw new Error('the text is neither a curl command nor HAR');
  const [only] = drafts;
  if (only !== undefined && count === 1 && files.length === 0 && warnings.shown.length === 0) openDraft(only);
  else useFormats.setState({ curlText: text });
}
