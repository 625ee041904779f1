// Tells what a file holds by its content, whatever its name, and reads it in batches.
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import type { ImportSource } from '../../src-shared/ipc/format-calls.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { ByteQueue } from '../content/byte-queue.ts';
import { type Bytes, joinBytes } from '../content/codings.ts';
import { describeNonUtf8, Utf8Transcoder } from '../storage/text-encoding.ts';
import { type FileConsent, LocalFiles } from './curl/local-files.ts';
import { readCurl } from './curl/read-curl.ts';
import { readHar } from './har/read-har.ts';
import { emptyBatch, type ImportBatch } from './import-item.ts';
import { IMPORT_LIMITS, type ImportLimits } from './import-limits.ts';

const PIECE_BYTES = 256 * 1024;
const SNIFFED_BYTES = 4096;
const CURL_BATCH_ITEMS = 200;
const JSON_START = /^\s*(?:\{\s*(?:["'}]|$)|\[\s*[{\]"\d])|^(?:(?!curl)[^{])*\{\s*"log"\s*:/;
const NEITHER = 'it is not a HAR file, curl commands or a capture';

/** With how much of the source has been read, from 0 to 1, where that is known. */
export type SourceBatch = ImportBatch & { readonly fraction: number | null };

export interface OpenSource {
  readonly format: 'har' | 'curl' | 'capture';
  /** A capture has none: it is merged. */
  readonly batches: AsyncGenerator<SourceBatch>;
  readonly files: LocalFiles;
  close(): Promise<void>;
}

async function* asUtf8(source: Bytes): AsyncGenerator<Buffer> {
  const transcoder = new Utf8Transcoder();
  for await (const piece of source) yield transcoder.push(piece);
  yield transcoder.end();
}

async function* limited(source: Bytes, maxBytes: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of source) {
    size += piece.length;
    if (size > maxBytes) {
      throw new Error(`it is not a HAR file, and curl commands are read up to ${formatSize(maxBytes)}`);
    }
    yield piece;
  }
}

async function* curlBatches(source: Bytes, files: LocalFiles, name: string): AsyncGenerator<SourceBatch> {
  const bytes = await joinBytes(source);
  let [end, lines, commands] = [bytes.length, 1, 0];
  while (bytes[end - 1] === 0 || bytes[end - 1] === 0x1a) end--;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) lines++;
  let batch = emptyBatch();
  const defect = describeNonUtf8(bytes);
  if (defect !== undefined)
    batch.warnings.push(`${defect}: its bytes are kept as they are, as a shell would keep them`);
  for (const [{ items, warnings, skipped }, line] of readCurl(bytes.toString('latin1', 0, end), files, name)) {
    batch.items.push(...items);
    batch.warnings.push(...warnings);
    batch.skipped += skipped;
    if (++commands % CURL_BATCH_ITEMS !== 0 && batch.items.length < CURL_BATCH_ITEMS) continue;
    yield { ...batch, fraction: Math.min(1, line / lines) };
    batch = emptyBatch();
  }
  if (commands === 0) throw new Error(bytes.length === 0 ? 'it is empty' : `${NEITHER}: no line starts with curl`);
  yield { ...batch, fraction: 1 };
}

/** Throws, with the cause, for a file that cannot be read or that its first bytes rule out. */
export async function openSource(
  source: ImportSource,
  consent: FileConsent,
  limits: ImportLimits = IMPORT_LIMITS,
): Promise<OpenSource> {
  const file = 'path' in source ? await open(source.path) : undefined;
  const name = 'path' in source ? basename(source.path) : 'pasted text';
  const close = async () => file?.close();
  try {
    const stats = await file?.stat();
    if (stats?.isDirectory()) throw new Error('it is a folder');
    const pasted = Buffer.from('text' in source ? source.text : '');
    const size = stats?.size ?? pasted.length;
    let done = 0;
    async function* pieces(): AsyncGenerator<Buffer> {
      for (;;) {
        const room = Buffer.allocUnsafe(PIECE_BYTES);
        const length = file ? (await file.read(room, 0, PIECE_BYTES, null)).bytesRead : pasted.copy(room, 0, done);
        if (length === 0) return;
        done += length;
        yield room.subarray(0, length);
      }
    }

    const raw = new ByteQueue(pieces());
    const magic = (await raw.peek(16)).toString('latin1');
    if (magic.startsWith('PK\x03\x04')) throw new Error('it is a ZIP archive: unpack it and import the HAR file in it');
    // gzip, or the zlib of mitmproxy's `.zhar`.
    const packed = ['\x1f\x8b', '\x78\xda', '\x78\x9c'].some((start) => magic.startsWith(start));
    const text = new ByteQueue(
      asUtf8(packed ? pipeline(Readable.from(raw.stream()), createUnzip(), () => {}) : raw.stream()),
    );
    const isCapture = magic.startsWith('SQLite format 3\0');
    const start = isCapture ? '' : (await text.peek(SNIFFED_BYTES)).toString('latin1', 0, SNIFFED_BYTES);
    const format = isCapture ? 'capture' : JSON_START.test(start) ? 'har' : 'curl';
    if (format === 'curl' && /\0+[^\0]/.test(start) && !start.includes('curl'))
      throw new Error(`${NEITHER}: it is binary`);

    const files = new LocalFiles(consent);
    async function* batches(): AsyncGenerator<SourceBatch> {
      if (format === 'curl') yield* curlBatches(limited(text.stream(), limits.curlFileBytes), files, name);
      if (format !== 'har') return;
      for await (const batch of readHar(text.stream(), name, limits))
        yield { ...batch, fraction: size > 0 ? done / size : null };
    }
    return { format, batches: batches(), files, close };
  } catch (error) {
    await close();
    throw error;
  }
}
