// Import and export for the command line, which works on files with no proxy and no settings.
import type { ExportReport } from '../../src-shared/ipc/format-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import { ExportJob, selectedIds } from '../formats/export-job.ts';
import type { JobOptions } from '../formats/import-batches.ts';
import { importFile } from '../formats/import-file.ts';
import { failureOn } from '../storage/file-failure.ts';

/** A file that a curl command names is looked for from the working folder, as curl would. */
export function importInto(capturePath: string, path: string, readFiles: boolean, options: JobOptions) {
  const consent = { folder: process.cwd(), allowed: readFiles ? ('all' as const) : [] };
  return importFile(path, capturePath, consent, options).catch((error: unknown) => {
    throw failureOn(`cannot import ${path}`, error);
  });
}

export function exportFrom(
  capturePath: string,
  { format, filter, mask }: { format: 'har' | 'curl'; filter: string; mask: boolean },
  write: (text: AsyncIterable<string>) => Promise<void>,
  options: JobOptions,
): Promise<ExportReport> {
  return withReader(capturePath, async (reader) => {
    const job = new ExportJob(
      reader,
      await selectedIds(reader, { filter, sessionId: null }, options.signal),
      mask,
      options,
    );
    await write(job.text(format));
    return job.report();
  });
}
