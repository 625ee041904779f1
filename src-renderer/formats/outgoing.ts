import { baseName } from '../../src-shared/base-name.ts';
import type { ExportFormat, ExportSelection, SnippetFormat } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { useSelection } from '../exchanges/selection.ts';
import { useCapture } from '../shell/capture-status.ts';
import { toast } from '../ui/toast.tsx';
import { maskCopies, runJob, showReport } from './format-state.ts';

export const FILE_KINDS: Readonly<Record<ExportFormat, { name: string; extension: string; hint: string }>> = {
  har: { name: 'HAR', extension: 'har', hint: 'Opens in browsers and other inspectors.' },
  curl: { name: 'curl commands', extension: 'sh', hint: 'The requests, for a POSIX shell.' },
  capture: { name: 'Roundtrip capture', extension: 'rtcap', hint: 'Keeps the exact bytes, sessions and timings.' },
};

export const SNIPPET_NAMES: Readonly<Record<SnippetFormat, string>> = {
  curl: 'curl',
  powershell: 'curl for PowerShell',
  raw: 'raw HTTP',
  fetch: 'fetch',
  python: 'Python requests',
  go: 'Go net/http',
  roundtrip: 'roundtrip/http',
};

export function chooseExportPath(format: ExportFormat): Promise<string | null> {
  const { name, extension } = FILE_KINDS[format];
  const stem = useCapture.getState().status?.name ?? 'traffic';
  return call('desktop.chooseSavePath', {
    title: `Export as ${name}`,
    defaultPath: `${stem}${format === 'capture' ? ' selection' : ''}.${extension}`,
    filters: [{ name, extensions: [extension] }],
  });
}

export async function exportTo(path: string, format: ExportFormat, selection: ExportSelection, mask: boolean) {
  const name = baseName(path);
  const report = await runJob(`Exporting ${name}`, (job) =>
    call('format.export', { job, path, format, selection, mask }),
  );
  if (report === null) return toast('The export was cancelled, and no file was written', { tone: 'neutral' });
  const summary = `Wrote ${formatCount(report.exchanges, 'exchange')} to ${name}`;
  if (mask || report.warnings.shown.length > 0)
    showReport({ ...report, title: 'Exported', summary: `${summary}.`, path });
  else toast(summary, { action: { label: 'Show in folder', run: () => call('desktop.showInFolder', { path }) } });
}

export async function copyAs(format: SnippetFormat): Promise<void> {
  const ids = [...useSelection.getState().ids];
  const { text, exchanges, warnings, mask } = await call('format.snippets', { ids, format, mask: maskCopies.get() });
  if (exchanges === 0) throw new Error(`nothing was copied: ${warnings.shown[0] ?? 'the exchange is gone'}`);
  await call('desktop.copy', { text });
  const copied = `Copied ${exchanges === 1 ? '' : `${formatCount(exchanges)} requests `}as ${SNIPPET_NAMES[format]}`;
  const masked = mask?.masked.reduce((sum, { count }) => sum + count, 0);
  const remarks = [
    ...(masked === undefined ? [] : [`${formatCount(masked, 'value')} masked`]),
    ...(warnings.shown.length === 0 ? [] : [formatCount(warnings.shown.length + warnings.more, 'warning')]),
  ];
  if (remarks.length === 0) return toast(copied);
  toast(`${copied}, with ${remarks.join(' and ')}`, {
    tone: warnings.shown.length > 0 ? 'warn' : 'ok',
    action: { label: 'Details', run: () => showReport({ title: 'Copied', summary: `${copied}.`, warnings, mask }) },
  });
}
