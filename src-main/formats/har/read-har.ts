import type { Page } from '../../../src-shared/exchange.ts';
import { messageOf } from '../../../src-shared/failure.ts';
import { Spool } from '../../storage/spool.ts';
import { excerpt } from '../../wire/syntax.ts';
import { emptyBatch, type ImportBatch, partBatches } from '../import-item.ts';
import type { ImportLimits } from '../import-limits.ts';
import { EntryScanner, type ScannedEntry } from './entry-scanner.ts';
import { itemFromEntry, type ReadEntry } from './entry-to-exchange.ts';
import { pageFrom } from './har-pages.ts';
import { parseJson } from './json-bytes.ts';
import { OWN_FIELDS_VERSION } from './own-fields.ts';
import { parseSpooled } from './spooled-json.ts';

class NewerFileError extends Error {}

/** Turns the entries of one file into batches. */
class EntryReader {
  readonly #sourceName: string;
  readonly #limits: ImportLimits;
  readonly #pages = new Map<string, Page>();
  #fallbackTime = Date.now();

  constructor(sourceName: string, limits: ImportLimits) {
    this.#sourceName = sourceName;
    this.#limits = limits;
  }

  addPage(json: Buffer): void {
    const page = this.#pages.size < this.#limits.pages ? pageFrom(json) : undefined;
    if (page !== undefined) this.#pages.set(page.id, page);
  }

  *batches(entries: readonly ScannedEntry[]): Generator<ImportBatch> {
    let batch = emptyBatch();
    for (const { number, content } of entries) {
      const problems = new Set<string>();
      let read: ReadEntry;
      try {
        read = this.#read(content, problems);
      } catch (error) {
        if (error instanceof NewerFileError) throw error;
        batch.skipped++;
        batch.warnings.push(`entry ${number} was skipped: ${messageOf(error)}`);
        continue;
      }
      this.#fallbackTime = read.item.exchange.startedAt;
      batch.items.push(read.item);
      if (read.parts !== undefined) {
        yield batch;
        yield* partBatches(read.parts);
        batch = emptyBatch();
      }
      for (const problem of problems) batch.warnings.push(`entry ${number}: ${problem}`);
    }
    yield batch;
  }

  #read(content: ScannedEntry['content'], problems: Set<string>): ReadEntry {
    if ('problem' in content) throw new Error(content.problem);
    const limits = this.#limits;
    const json = content instanceof Spool ? parseSpooled(content, limits, problems) : parseJson(content, problems);
    if (Object(Object(json)._roundtrip).version > OWN_FIELDS_VERSION) {
      throw new NewerFileError('it was exported by a newer Roundtrip');
    }
    const known = { sourceName: this.#sourceName, fallbackTime: this.#fallbackTime, pages: this.#pages };
    return itemFromEntry(json, { ...known, limits, problems });
  }
}

/** Throws if the file was no HAR file, and says where it is cut off. */
function* ending({ place, count, sawLog, sawEntries }: EntryScanner): Generator<ImportBatch> {
  if (!sawEntries) {
    if (sawLog && place !== 'outside') throw new Error('it is cut off before its entries');
    throw new Error(`it is not a HAR file: it has no ${sawLog ? 'list at "log.entries"' : '"log" object'}`);
  }
  if (place === 'outside') return;
  const lost = place === 'in an entry';
  const where = lost ? `in entry ${count}` : count > 0 ? `after entry ${count}` : 'before its first entry';
  if (count === 0 && place === 'among the entries') throw new Error(`it is cut off ${where}`);
  yield { ...emptyBatch(), skipped: lost ? 1 : 0, warnings: [`the file is cut off ${where}`] };
}

/** The exchanges of a HAR file, from its pieces as UTF-8. Throws, perhaps after some batches, if it is not one. */
export async function* readHar(
  pieces: AsyncIterable<Buffer>,
  sourceName: string,
  limits: ImportLimits,
): AsyncGenerator<ImportBatch> {
  const reader = new EntryReader(sourceName, limits);
  const scanner = new EntryScanner(limits.wholeJsonBytes, (page) => reader.addPage(page));
  try {
    for await (const piece of pieces) {
      const entries = scanner.push(piece);
      if (/^(?:[2-9]|\d\d)/.test(scanner.version ?? '')) {
        throw new Error(`it is HAR ${excerpt(scanner.version ?? '')}, and only 1.1 and 1.2 are known`);
      }
      yield* reader.batches(entries);
    }
  } finally {
    scanner.close();
  }
  yield* ending(scanner);
}
