import type { ImportedExchange, ImportedSession } from '../capture/imported.ts';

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
  readonly items: ImportItem[];
  /** Each names its entry or line. */
  readonly warnings: string[];
  /** How many entries or commands were left out. */
  skipped: number;
}

export function emptyBatch(): ImportBatch {
  return { items: [], warnings: [], skipped: 0 };
}
