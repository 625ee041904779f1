import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import type { ExportReport, ImportReport, ImportSource } from '../../src-shared/ipc/format-calls.ts';
import type { CaptureWriter } from '../capture/capture-writer.ts';
import { failureOn } from '../storage/file-failure.ts';
import { Thread } from '../threads/thread.ts';
import type { FileConsent } from './curl/local-files.ts';
import type { FileExport } from './export-file.ts';
import type { FormatThreadCalls } from './format-thread.ts';
import threadPath from './format-thread.ts?modulePath';
import { importBatches, type JobOptions } from './import-batches.ts';
import { mergeCapture } from './merge-capture.ts';
import type { SourceBatch } from './open-source.ts';

type FormatThread = Thread<FormatThreadCalls>;

/** A relative name is beside the file of commands or, for pasted ones, in the home folder. */
export function consentFor(source: ImportSource, allowed: readonly string[]): FileConsent {
  return { folder: 'path' in source ? dirname(resolve(source.path)) : homedir(), allowed };
}

export function importFailure(source: ImportSource, error: unknown): Error {
  return failureOn(`cannot import ${'path' in source ? basename(source.path) : 'the text'}`, error);
}

/** The next batch is read while this one is stored. */
async function* pulledBatches(thread: FormatThread): AsyncGenerator<SourceBatch> {
  for (let batch = await thread.call('next', undefined); batch !== null; ) {
    const next = thread.call('next', undefined);
    next.catch(() => {});
    yield batch;
    batch = await next;
  }
}

/** The imports and exports of a running app. Each has a thread of its own, whose memory goes when it ends. */
export class FormatJobs {
  /** For answers that are wanted at once. */
  readonly quick: FormatThread = new Thread(threadPath);
  readonly #running = new Map<string, { readonly controller: AbortController; readonly ended: Promise<unknown> }>();
  readonly #onProgress: (job: string, fraction: number | null) => void;

  constructor(onProgress: (job: string, fraction: number | null) => void) {
    this.#onProgress = onProgress;
  }

  /** Gives null for a job that was cancelled. */
  async #run<Result>(name: string, work: (thread: FormatThread, options: JobOptions) => Promise<Result>) {
    if (this.#running.has(name)) throw new Error(`a job named ${name} is running`);
    const thread: FormatThread = new Thread(threadPath);
    const controller = new AbortController();
    let told = 0;
    const onProgress = (fraction: number | null) => {
      if (performance.now() - told < 50) return;
      told = performance.now();
      this.#onProgress(name, fraction);
    };
    const ended = work(thread, { signal: controller.signal, onProgress }).finally(() => thread.stop());
    this.#running.set(name, { controller, ended });
    try {
      return await ended;
    } catch (error) {
      if (controller.signal.aborted) return null;
      throw error;
    } finally {
      this.#running.delete(name);
    }
  }

  import(
    name: string,
    source: ImportSource,
    allowedFiles: readonly string[],
    target: Pick<CaptureWriter, 'merge' | 'path' | 'beginImport'>,
  ): Promise<ImportReport | null> {
    return this.#run(name, async (thread, options) => {
      try {
        const format = await thread.call('open', { source, consent: consentFor(source, allowedFiles) });
        if (format === 'capture' && 'path' in source) return await mergeCapture(source.path, target, options);
        return { format, ...(await importBatches(pulledBatches(thread), () => target.beginImport(), options)) };
      } catch (error) {
        throw importFailure(source, error);
      } finally {
        await thread.call('close', undefined);
      }
    });
  }

  /** `flushed` resolves when all that is to be exported can be read. */
  export(name: string, wanted: FileExport, flushed: Promise<void>): Promise<ExportReport | null> {
    return this.#run(name, async (thread, options) => {
      await flushed;
      return thread.call('export', wanted, options).catch((error: unknown) => {
        throw failureOn(`cannot write ${basename(wanted.path)}`, error);
      });
    });
  }

  cancel(name: string): void {
    this.#running.get(name)?.controller.abort();
  }

  /** Cancels what is running, and waits until it has been taken back. */
  async close(): Promise<void> {
    const running = [...this.#running.values()];
    for (const { controller } of running) controller.abort();
    await Promise.allSettled([...running.map(({ ended }) => ended), this.quick.stop()]);
  }
}
