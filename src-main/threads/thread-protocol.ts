import type { TransferListItem } from 'node:worker_threads';

/** What a call is given besides its argument. */
export interface Job<Progress = never> {
  /** Seen only when the call awaits a macrotask, such as I/O or `setImmediate`. */
  readonly signal: AbortSignal;
  progress(value: Progress): void;
  /** Moves a buffer of the result to the caller, in place of copying it. */
  transfer(buffer: ArrayBuffer): void;
}

/** Functions of one structured-cloneable argument, by name. */
export type ThreadCalls = Record<string, (args: never, job: never) => unknown>;

export interface CallOptions<Progress> {
  /** The call is told, and the promise settles when the call does. */
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((value: Progress) => void) | undefined;
  readonly transfer?: readonly TransferListItem[];
}

export type ToThread =
  | { readonly kind: 'call'; readonly id: number; readonly name: string; readonly args: unknown }
  | { readonly kind: 'cancel'; readonly id: number };

export type FromThread =
  | { readonly kind: 'result' | 'progress'; readonly id: number; readonly value: unknown }
  | { readonly kind: 'error'; readonly id: number; readonly name: string; readonly message: string; code?: unknown }
  | { readonly kind: 'notice'; readonly value: unknown };
