// What an import writes: whole exchanges with their own times. All of it can be sent from a worker thread.
import type { Exchange, Slot, SocketMessage } from '../../src-shared/exchange.ts';
import type { Field } from '../../src-shared/field.ts';
import type { Session } from '../../src-shared/session.ts';

export interface ImportedMessage {
  /** The head's bytes as Latin-1. */
  readonly head: string;
  /** Without chunk framing. */
  readonly body?: Uint8Array | undefined;
  /** `plain` by default. */
  readonly bodyForm?: 'plain' | 'decoded' | 'missing' | undefined;
  readonly trailers?: readonly Field[] | undefined;
  /** True by default. */
  readonly complete?: boolean | undefined;
}

type Optional = 'parentId' | 'timings' | 'failure' | 'interims' | 'notes' | 'rules' | 'pinned' | 'comment';

/** Its method, version, status and type are read from its heads. `rebuilt` is true by default. */
export interface ImportedExchange extends Partial<Pick<Exchange, Optional | 'originAddress' | 'rebuilt' | 'page'>> {
  /** From `addSession`. */
  readonly sessionId: number;
  readonly url: string;
  readonly startedAt: number;
  readonly durationMs: number;
  readonly slots: { readonly request: ImportedMessage } & { readonly [S in Slot]?: ImportedMessage | undefined };
  readonly messages?: readonly SocketMessage[] | undefined;
  /** It is too large to hold, and the rest of it follows through `addPart`. */
  readonly continued?: boolean | undefined;
}

export type ExchangePart =
  | { readonly kind: 'body'; readonly slot: Slot; readonly data: Uint8Array }
  | { readonly kind: 'message'; readonly message: SocketMessage }
  | { readonly kind: 'note'; readonly note: string };

/** An imported session is closed, and its span grows to hold its exchanges. */
export type ImportedSession = Partial<Omit<Session, 'id' | 'state' | 'waitingFor' | 'waitingSince' | 'exchangeCount'>>;

/** Writes through the capture's one writer, beside any traffic. It must end in `commit` or `cancel`. */
export interface CaptureImport {
  /** Gives the session's id. A session that gets no exchange is not stored. */
  addSession(session: ImportedSession): number;
  /** Gives the exchange's id. Throws once the capture cannot be written, or has been changed for another. */
  addExchange(exchange: ImportedExchange): number;
  /** Adds to the latest exchange, which must be `continued`. It stays open until the next one, or the import's end. */
  addPart(part: ExchangePart): void;
  /** Frees the memory of a session that will get no more exchanges. */
  forgetSession(id: number): void;
  /** A promise while the disk is behind: await it before adding more. */
  backlog(): Promise<void> | undefined;
  /** Resolves when everything is in the file. */
  commit(): Promise<void>;
  /** Takes out everything that was added. */
  cancel(): Promise<void>;
}

export interface CopyOptions {
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: { done: number; total: number }) => void) | undefined;
}

export interface Copied {
  readonly sessions: number;
  readonly exchanges: number;
}
