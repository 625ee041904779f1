import type { ExchangePart, ImportedExchange, ImportedSession } from '../capture/imported.ts';

const PART_BATCH_BYTES = 1024 ** 2;
/** About what a part takes in memory beside its bytes. */
const PART_BYTES = 256;

/** One exchange read from a file. It names its session and its parent in the file's own terms. */
export interface ImportItem {
  readonly sessionKey: string;
  /** Counts for the first item with its key. */
  readonly session: ImportedSession;
  readonly ref?: number | undefined;
  readonly parentRef?: number | undefined;
  readonly exchange: Omit<ImportedExchange, 'sessionId' | 'parentId'>;
}

/** What a stretch of a file gave. */
export interface ImportBatch {
  /** More of the last exchange before this batch. */
  readonly parts: ExchangePart[];
  readonly items: ImportItem[];
  /** Each names its entry or line. */
  readonly warnings: string[];
  /** How many entries or commands were left out. */
  skipped: number;
}

export function emptyBatch(): ImportBatch {
  return { parts: [], items: [], warnings: [], skipped: 0 };
}

export function bytesOfPart(part: ExchangePart): Uint8Array | undefined {
  return part.kind === 'body' ? part.data : part.kind === 'message' ? part.message.data : undefined;
}

/** The batches that follow an exchange that is `continued`. */
export function* partBatches(parts: Iterable<ExchangePart>): Generator<ImportBatch> {
  let batch = emptyBatch();
  let size = 0;
  for (const part of parts) {
    batch.parts.push(part);
    size += PART_BYTES + (bytesOfPart(part)?.length ?? 0);
    if (size < PART_BATCH_BYTES) continue;
    yield batch;
    batch = emptyBatch();
    size = 0;
  }
  yield batch;
}
