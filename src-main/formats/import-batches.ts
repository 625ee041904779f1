import type { ImportReport } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureImport } from '../capture/imported.ts';
import type { ImportItem } from './import-item.ts';
import { IMPORT_LIMITS, type ImportLimits } from './import-limits.ts';
import type { SourceBatch } from './open-source.ts';
import { WarningList } from './warning-list.ts';

export interface JobOptions {
  readonly signal?: AbortSignal | undefined;
  /** From 0 to 1, or null where the size is not known. */
  readonly onProgress?: ((fraction: number | null) => void) | undefined;
}

/** The ids of the sessions that were used last. A file can have a session for each of a million entries. */
class RecentSessions {
  count = 0;
  readonly #target: CaptureImport;
  readonly #limit: number;
  #recent = new Map<string, number>();
  #older = new Map<string, number>();

  constructor(target: CaptureImport, limit: number) {
    this.#target = target;
    this.#limit = limit;
  }

  idOf({ sessionKey, session }: ImportItem): number {
    let id = this.#recent.get(sessionKey);
    if (id !== undefined) return id;
    id = this.#older.get(sessionKey);
    this.#older.delete(sessionKey);
    if (this.#recent.size === this.#limit) {
      for (const unused of this.#older.values()) this.#target.forgetSession(unused);
      this.#older = this.#recent;
      this.#recent = new Map();
    }
    if (id === undefined) this.count++;
    // A copy, because its destination can be a slice that keeps a long URL alive.
    id ??= this.#target.addSession(structuredClone(session));
    this.#recent.set(sessionKey, id);
    return id;
  }
}

/**
 * Adds all the batches to a capture or, if they fail or are cancelled, none. `begin` is not called before there is
 * something to add, or the source has proved to be sound and empty.
 */
export async function importBatches(
  batches: AsyncIterable<SourceBatch>,
  begin: () => Promise<CaptureImport> | CaptureImport,
  { signal, onProgress }: JobOptions,
  limits: ImportLimits = IMPORT_LIMITS,
): Promise<Omit<ImportReport, 'format'>> {
  const ids = new Map<number, number>();
  const warnings = new WarningList();
  let target: CaptureImport | undefined;
  let sessions: RecentSessions | undefined;
  let firstId: number | null = null;
  let exchanges = 0;
  let skipped = 0;
  try {
    for await (const batch of batches) {
      signal?.throwIfAborted();
      for (const part of batch.parts) target?.addPart(part);
      await target?.backlog();
      for (const item of batch.items) {
        const { ref, parentRef, exchange } = item;
        target ??= await begin();
        sessions ??= new RecentSessions(target, limits.recentSessions);
        const sessionId = sessions.idOf(item);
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
  return { sessions: sessions?.count ?? 0, exchanges, skipped, firstId, warnings: warnings.report() };
}
