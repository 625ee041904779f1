import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { ImportReport } from '../../src-shared/ipc/format-calls.ts';
import { CaptureReader } from '../capture/capture-reader.ts';
import { CaptureWriter } from '../capture/capture-writer.ts';
import type { FileConsent } from './curl/local-files.ts';
import { importBatches, type JobOptions } from './import-batches.ts';
import { mergeCapture } from './merge-capture.ts';
import { openSource } from './open-source.ts';

/** Adds a file to a capture that has no other writer. On failure, the capture is as it was, or is still not there. */
export async function importFile(path: string, capturePath: string, consent: FileConsent, options: JobOptions) {
  const source = await openSource({ path }, consent);
  const existed = existsSync(capturePath);
  let writer: CaptureWriter | undefined;
  async function openWriter(): Promise<CaptureWriter> {
    writer = await CaptureWriter.open(capturePath);
    return writer;
  }
  try {
    let report: ImportReport;
    if (source.format === 'capture') {
      new CaptureReader(path).close();
      report = await mergeCapture(path, await openWriter(), options);
    } else {
      const begin = async () => (await openWriter()).beginImport();
      report = { format: source.format, ...(await importBatches(source.batches, begin, options)) };
    }
    await writer?.close();
    return { ...report, filesNamed: [...source.files.named] };
  } catch (error) {
    await writer?.close();
    if (writer !== undefined && !existed) await rm(capturePath, { force: true });
    throw error;
  } finally {
    await source.close();
  }
}
