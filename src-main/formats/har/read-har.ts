import { isUtf8 } from 'node:buffer';
import { messageOf } from '../../../src-shared/failure.ts';
import { decodeText } from '../../content/charset.ts';
import { excerpt } from '../../wire/syntax.ts';
import { emptyBatch, type ImportBatch } from '../import-item.ts';
import { EntryScanner } from './entry-scanner.ts';
import { itemFromEntry } from './entry-to-exchange.ts';
import { OWN_FIELDS_VERSION } from './own-fields.ts';

function parseEntry(bytes: Buffer, problems: string[]): unknown {
  let text = bytes.toString();
  if (!isUtf8(bytes)) {
    const partlyUtf8 = /[\x80-\ufffc]/.test(text);
    if (!partlyUtf8) text = decodeText(bytes, 'windows-1252');
    problems.push(
      partlyUtf8 ? 'bytes that are not UTF-8 became U+FFFD' : 'it is not UTF-8, and was read as Windows-1252',
    );
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`it is not valid JSON (${messageOf(error).replace(/ in JSON at.*|, (?:\.\.\.)?".*/s, '')})`);
  }
}

function isFromNewerRoundtrip(json: unknown): boolean {
  return Object(Object(json)._roundtrip).version > OWN_FIELDS_VERSION;
}

/** The exchanges of a HAR file, from its pieces as UTF-8. Throws, perhaps after some batches, if it is not one. */
export async function* readHar(pieces: AsyncIterable<Buffer>, sourceName: string): AsyncGenerator<ImportBatch> {
  let batch = emptyBatch();
  let fallbackTime = Date.now();
  let newer = false;
  const scanner = new EntryScanner((number, entry) => {
    const problems: string[] = [];
    try {
      if ('problem' in entry) throw new Error(entry.problem);
      const json = parseEntry(entry, problems);
      newer ||= isFromNewerRoundtrip(json);
      const item = itemFromEntry(json, { sourceName, fallbackTime, problems });
      fallbackTime = item.exchange.startedAt;
      batch.items.push(item);
      for (const problem of problems) batch.warnings.push(`entry ${number}: ${problem}`);
    } catch (error) {
      batch.skipped++;
      batch.warnings.push(`entry ${number} was skipped: ${messageOf(error)}`);
    }
  });

  for await (const piece of pieces) {
    scanner.push(piece);
    if (newer) throw new Error('it was exported by a newer Roundtrip');
    if (/^(?:[2-9]|\d\d)/.test(scanner.version ?? '')) {
      throw new Error(`it is HAR ${excerpt(scanner.version ?? '')}, and only 1.1 and 1.2 are known`);
    }
    yield batch;
    batch = emptyBatch();
  }

  const { place, count } = scanner;
  if (!scanner.sawEntries) {
    if (scanner.sawLog && place !== 'outside') throw new Error('it is cut off before its entries');
    throw new Error(`it is not a HAR file: it has no ${scanner.sawLog ? 'list at "log.entries"' : '"log" object'}`);
  }
  if (place === 'outside') return;
  const lost = place === 'in an entry';
  const where = lost ? `in entry ${count}` : count > 0 ? `after entry ${count}` : 'before its first entry';
  if (count === 0 && place === 'among the entries') throw new Error(`it is cut off ${where}`);
  yield { items: [], skipped: lost ? 1 : 0, warnings: [`the file is cut off ${where}`] };
}
