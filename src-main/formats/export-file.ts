import { existsSync, realpathSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import type { ExportFormat, ExportReport, ExportSelection } from '../../src-shared/ipc/format-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import { CaptureWriter } from '../capture/capture-writer.ts';
import { SLOTS } from '../capture/file/packing.ts';
import type { ExchangePart } from '../capture/imported.ts';
import { saveSelection } from '../capture/save-selection.ts';
import { draftPath } from '../storage/draft-path.ts';
import { ExportJob, selectedIds } from './export-job.ts';
import { importBatches, type JobOptions } from './import-batches.ts';
import { emptyBatch, partBatches } from './import-item.ts';
import type { SourceBatch } from './open-source.ts';
import type { OutgoingExchange } from './outgoing-exchange.ts';

export interface FileExport {
  readonly capturePath: string;
  readonly path: string;
  readonly format: ExportFormat;
  readonly selection: ExportSelection;
  readonly mask: boolean;
}

function* partsOf({ slots, messages }: OutgoingExchange): Generator<ExchangePart> {
  for (const slot of SLOTS) for (const data of slots[slot]?.pieces() ?? []) yield { kind: 'body', slot, data };
  for (const message of messages()) yield { kind: 'message', message };
}

async function* asBatches(exchanges: AsyncIterable<OutgoingExchange>): AsyncGenerator<SourceBatch> {
  for await (const outgoing of exchanges) {
    const { id, sessionId, parentId, session = {}, messages, durationMs, ...rest } = outgoing;
    const exchange = { ...rest, rebuilt: true, durationMs: durationMs ?? 0, continued: true };
    const item = { sessionKey: String(sessionId), session, ref: id, parentRef: parentId ?? undefined, exchange };
    yield { ...emptyBatch(), items: [item], fraction: null };
    for (const batch of partBatches(partsOf(outgoing))) yield { ...batch, fraction: null };
  }
}

/** Masking changes the bytes, so the exchanges are written anew, and none of the old file's pages is copied. */
async function writeMasked(path: string, job: ExportJob): Promise<void> {
  const writer = await CaptureWriter.open(path);
  await importBatches(asBatches(job.exchanges()), () => writer.beginImport(), {}).finally(() => writer.close());
}

/** Any file at `path` stays as it is until the export is whole. */
export function exportFile(wanted: FileExport, options: JobOptions): Promise<ExportReport> {
  const { capturePath, path, format, selection, mask } = wanted;
  const { signal, onProgress } = options;
  return withReader(capturePath, async (reader) => {
    if (existsSync(path) && realpathSync(path) === realpathSync(capturePath)) throw new Error('it is the open capture');
    const ids = await selectedIds(reader, selection, signal);
    const job = new ExportJob(reader, ids, mask, options);
    const copy = (source: string, wantedIds: readonly number[]) =>
      saveSelection(source, path, wantedIds, {
        signal,
        onProgress: ({ done, total }) => onProgress?.(done / (total || 1)),
      });
    if (format === 'capture' && !mask) return { ...job.report(), exchanges: (await copy(capturePath, ids)).exchanges };

    const draft = draftPath(path);
    try {
      if (format === 'capture') {
        await writeMasked(draft, job);
        // This, unlike a rename, refuses a target that is being written, and clears away its old log.
        await copy(
          draft,
          Array.from({ length: job.report().exchanges }, (_, index) => index + 1),
        );
      } else {
        await writeFile(draft, job.text(format), { mode: 0o600, flag: 'wx' });
        await rename(draft, path);
      }
      return job.report();
    } finally {
      await rm(draft, { force: true });
    }
  });
}
