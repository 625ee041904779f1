import { Worker, type WorkerOptions } from 'node:worker_threads';
import type { CallOptions, FromThread, Job, ThreadCalls, ToThread } from './thread-protocol.ts';

type ProgressOf<F> = F extends (args: never, job: Job<infer Progress>) => unknown ? Progress : never;

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onProgress: ((value: never) => void) | undefined;
}

/**
 * Calls into a worker thread that runs `serveCalls(calls)`; `Calls` is `typeof calls`, and `path` comes from
 * `import path from './x-thread.ts?modulePath'`. The worker starts at the first call, and again after it has died or
 * been stopped. It keeps the process alive only while a call is running.
 */
export class Thread<Calls extends ThreadCalls, Notice = never> {
  onNotice: ((notice: Notice) => void) | undefined;
  readonly #path: string;
  readonly #options: WorkerOptions;
  readonly #pending = new Map<number, Pending>();
  #worker: Worker | undefined;
  #lastId = 0;

  constructor(path: string, options: WorkerOptions = {}) {
    this.#path = path;
    this.#options = options;
  }

  async call<Name extends keyof Calls & string>(
    name: Name,
    args: Parameters<Calls[Name]>[0],
    { signal, onProgress, transfer }: CallOptions<ProgressOf<Calls[Name]>> = {},
  ): Promise<Awaited<ReturnType<Calls[Name]>>> {
    signal?.throwIfAborted();
    const worker = this.#worker ?? this.#start();
    const id = ++this.#lastId;
    worker.postMessage({ kind: 'call', id, name, args } satisfies ToThread, transfer);
    worker.ref();
    const cancel = () => worker.postMessage({ kind: 'cancel', id } satisfies ToThread);
    signal?.addEventListener('abort', cancel);
    try {
      const result = await new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject, onProgress }));
      return result as Awaited<ReturnType<Calls[Name]>>;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  /** Ends the worker, whatever it is doing. Running calls fail. */
  async stop(): Promise<void> {
    const worker = this.#worker;
    if (worker === undefined) return;
    this.#lose(worker, new Error('the work was stopped'));
    worker.ref();
    await worker.terminate();
  }

  #start(): Worker {
    const worker = new Worker(this.#path, this.#options);
    worker.on('message', (message: FromThread) => this.#receive(worker, message));
    worker.on('error', (error) => this.#lose(worker, error));
    worker.on('exit', () => this.#lose(worker, new Error('a worker thread ended unexpectedly')));
    worker.unref();
    this.#worker = worker;
    return worker;
  }

  #receive(worker: Worker, message: FromThread): void {
    if (worker !== this.#worker) return;
    if (message.kind === 'notice') {
      this.onNotice?.(message.value as Notice);
      return;
    }
    const pending = this.#pending.get(message.id);
    if (message.kind === 'progress') {
      pending?.onProgress?.(message.value as never);
      return;
    }
    this.#pending.delete(message.id);
    if (this.#pending.size === 0) worker.unref();
    if (message.kind !== 'error') pending?.resolve(message.value);
    else pending?.reject(Object.assign(new Error(message.message), { name: message.name, code: message.code }));
  }

  #lose(worker: Worker, error: Error): void {
    if (worker !== this.#worker) return;
    this.#worker = undefined;
    for (const pending of this.#pending.values()) pending.reject(error);
    this.#pending.clear();
  }
}
