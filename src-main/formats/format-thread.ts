// Everything that parses, masks or writes runs here, away from the thread that forwards traffic.
import { statSync } from 'node:fs';
import type { ImportSource, SnippetFormat } from '../../src-shared/ipc/format-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import { serveCalls } from '../threads/serve-calls.ts';
import type { Job } from '../threads/thread-protocol.ts';
import { previewCurl } from './curl/curl-drafts.ts';
import type { FileConsent } from './curl/local-files.ts';
import { exportFile, type FileExport } from './export-file.ts';
import { ExportJob } from './export-job.ts';
import { bytesOfPart } from './import-item.ts';
import { type OpenSource, openSource, type SourceBatch } from './open-source.ts';

interface SourceArgs {
  readonly source: ImportSource;
  readonly consent: FileConsent;
}

/** An import has a thread to itself. */
let opened: OpenSource | undefined;

/** Large bodies change threads without being copied. A small one shares its memory with others, and cannot. */
function handOver({ items, parts }: SourceBatch, job: Job<never>): void {
  const bodies = items.flatMap(({ exchange }) => Object.values(exchange.slots).map((message) => message?.body));
  for (const body of new Set([...bodies, ...parts.map(bytesOfPart)])) {
    if (body !== undefined && body.length > 65_536 && body.buffer instanceof ArrayBuffer) job.transfer(body.buffer);
  }
}

const calls = {
  async open({ source, consent }: SourceArgs) {
    opened = await openSource(source, consent);
    return opened.format;
  },

  /** The next batch of the source that is open, or null at its end. */
  async next(_: undefined, job: Job<never>): Promise<SourceBatch | null> {
    const { value = null } = (await opened?.batches.next()) ?? {};
    if (value !== null && opened?.format === 'har') handOver(value, job);
    return value;
  },

  async close(_: undefined) {
    await opened?.close();
  },

  async filesNamed({ source, consent }: SourceArgs) {
    // A pipe can be read only once, and that is for the import.
    if ('path' in source && statSync(source.path).isFIFO()) return [];
    const { format, batches, files, close } = await openSource(source, consent);
    try {
      if (format === 'curl') for await (const _ of batches);
      return [...files.named];
    } finally {
      await close();
    }
  },

  previewCurl: ({ text, consent }: { text: string; consent: FileConsent }) => previewCurl(text, consent),

  export: (wanted: FileExport, job: Job<number | null>) =>
    exportFile(wanted, { signal: job.signal, onProgress: job.progress }),

  snippets: (wanted: { capturePath: string; ids: number[]; format: SnippetFormat; mask: boolean }) =>
    withReader(wanted.capturePath, async (reader) => {
      const job = new ExportJob(reader, wanted.ids, wanted.mask);
      const text = await job.clipboardText(wanted.format);
      return { ...job.report(), text };
    }),
};

export type FormatThreadCalls = typeof calls;

serveCalls(calls);
