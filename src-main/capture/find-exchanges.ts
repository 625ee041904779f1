import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { compileFilter, type Filter } from '../../src-shared/filter/filter.ts';
import type { CaptureReader } from './capture-reader.ts';
import { lastWrite } from './file/interrupted.ts';
import { Selector } from './read/selector.ts';

const PAGE_ROWS = 500;

export interface FindOptions {
  /** `time`, the default, is oldest first. `id` is the order of recording, which differs after an import. */
  readonly order?: 'time' | 'id' | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** The ids of the exchanges that match, among those that were in the capture when this began. */
export async function findExchangeIds(
  reader: CaptureReader,
  filter: Filter = compileFilter(''),
  { order = 'time', signal }: FindOptions = {},
): Promise<number[]> {
  const rows: { ids: number[]; times: number[] } = { ids: [], times: [] };
  const timed = 'json_each(?) AS wanted CROSS JOIN exchanges ON exchanges.id = wanted.value';
  for await (const { ids } of new Selector(reader, filter, null, signal).scan(0, lastWrite(reader.db).exchange)) {
    for (const [id, time] of reader.db.list<[number, number]>(
      'json_array(value, started_at)',
      timed,
      JSON.stringify(ids),
    )) {
      rows.ids.push(id);
      rows.times.push(time);
    }
  }
  if (order === 'id') return rows.ids;
  const positions = [...rows.ids.keys()].sort((a, b) => (rows.times[a] ?? 0) - (rows.times[b] ?? 0));
  return positions.map((position) => rows.ids[position] ?? 0);
}

export async function* findExchanges(
  reader: CaptureReader,
  filter?: Filter,
  options: FindOptions = {},
): AsyncGenerator<ExchangeSummary> {
  const ids = await findExchangeIds(reader, filter, options);
  for (let at = 0; at < ids.length; at += PAGE_ROWS) {
    options.signal?.throwIfAborted();
    yield* reader.summaries(ids.slice(at, at + PAGE_ROWS));
  }
}
