import type { ImportReport } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureImport } from '../capture/imported.ts';
import type { SourceBatch } from './open-source.ts';
import { WarningList } from './warning-list.ts';

export interface JobOptions {
  readonly signal?: AbortSignal | undefined;
  /** From 0 to 1, or null where the size is not known. */
  readonly onProgress?: ((fraction: number | null) => void) | undefined;
}

/**
 * Adds all the batches to a capture or, if they fail or are cancelled, none. `begin` is not called before there is
 * something to add, or the source has proved to be sound and empty.
 */
export async function importBatches(
  batches: AsyncIterable<SourceBatch>,
  begin: () => Promise<CaptureImport> | CaptureImport,
  { signal, onProgress }: JobOptions,
): Promise<Omit<ImportReport, 'format'>> {
  const sessionIds = new Map<string, number>();
  const ids = new Map<number, number>();
  const warnings = new WarningList();
  let target: CaptureImport | undefined;
  let firstId: number | null = null;
  let exchanges = 0;
  let skipped = 0;
  try {
    for await (const batch of batches) {
      signal?.throwIfAborted();
      for (const { sessionKey, session, ref, parentRef, exchange } of batch.items) {
        target ??= await begin();
        const sessionId = sessionIds.get(sessionKey) ?? target.addSession(session);
        sessionIds.set(sessionKey, sessionId);
        const id = target.addExchange({ ...exchange, sessionId, parentId: ids.get(parentRef ?? -1) ?? null });
        if (ref !== undefined) ids.set(ref, id);
        firstId ??= id;
        exchanges++;
        await target.backlog();
      }
      batch.warnings.forEach(warnings.add);
      skipped += batch.skipped;
      onProgress?.(batch.fraction);
    }
    signal?.throwIfAborted();
    if (exchanges === 0 && skipped > 0) {
      throw new Error(`nothing in it could be read: ${warnings.report().shown.slice(0, 3).join('; ')}`);
    }
    target ??= await begin();
    await target.commit();
  } catch (error) {
    await target?.cancel();
    throw error;
  }
  return { sessions: sessionIds.size, exchanges, skipped, firstId, warnings: warnings.report() };
}
