import { tempFile } from '../../../e2e/support/cleanup.ts';
import { withReader } from '../../capture/capture-reader.ts';
import { ExportJob, selectedIds } from '../export-job.ts';
import { importFile } from '../import-file.ts';
import { IMPORT_LIMITS } from '../import-limits.ts';
import { openSource } from '../open-source.ts';

export const NO_FILES = { folder: '/nowhere', allowed: [] };

export const headers = (...pairs) => pairs.map(([name, value]) => ({ name, value }));

/** A sound entry, with these changes to it, its request and its response. */
export function entry({ request = {}, response = {}, ...rest } = {}) {
  return {
    startedDateTime: '2024-05-01T10:00:00.000Z',
    time: 30,
    timings: { send: 5, wait: 15, receive: 10 },
    request: { method: 'GET', url: 'https://shop.test/a', httpVersion: 'HTTP/1.1', headers: [], ...request },
    response: {
      status: 200,
      statusText: 'OK',
      httpVersion: 'HTTP/1.1',
      headers: [],
      content: { size: 2, text: 'hi' },
      ...response,
    },
    ...rest,
  };
}

export function harText(entries, indent?: number) {
  return JSON.stringify({ log: { version: '1.2', creator: { name: 'test', version: '1' }, entries } }, null, indent);
}

function addPart(exchange, { kind, slot, data, message, note }) {
  if (kind === 'message') exchange.messages.push(message);
  else if (kind === 'note') exchange.notes.push(note);
  else exchange.slots[slot].body = Buffer.concat([exchange.slots[slot].body ?? Buffer.of(), data]);
}

/** All that a file with this content gives. */
export async function readSource(content: string | Uint8Array, limits = {}) {
  const source = await openSource({ path: tempFile('source', content) }, NO_FILES, { ...IMPORT_LIMITS, ...limits });
  const all = { items: [], warnings: [], skipped: 0 };
  try {
    for await (const { parts, items, warnings, skipped } of source.batches) {
      for (const part of parts) addPart(all.items.at(-1).exchange, part);
      all.items.push(...items);
      all.warnings.push(...warnings);
      all.skipped += skipped;
    }
  } finally {
    await source.close();
  }
  return { ...all, exchanges: all.items.map((item) => item.exchange) };
}

/** The path of a new capture with this file imported. */
export async function importedCapture(content: string | Uint8Array) {
  const path = tempFile('imported.rtcap');
  await importFile(tempFile('source', content), path, NO_FILES, {});
  return path;
}

export function exported(capturePath: string, format = 'har', mask = false) {
  return withReader(capturePath, async (reader) => {
    const job = new ExportJob(reader, await selectedIds(reader, { filter: '', sessionId: null }), mask);
    let text = '';
    for await (const piece of job.text(format)) text += piece;
    return { text, ...job.report() };
  });
}
