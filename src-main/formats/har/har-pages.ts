// A capture has no list of pages: each imported exchange holds its own.
import { z } from 'zod';
import type { Page } from '../../../src-shared/exchange.ts';
import { epochMsOf, lenientNumber, lenientText } from './har-schema.ts';
import { parseJson } from './json-bytes.ts';

const MAX_TITLE_CHARS = 2048;
const OWN_PAGE = { id: 'page_1', title: 'Roundtrip' };

const pageSchema = z.object({
  id: lenientText,
  title: lenientText,
  startedDateTime: z.unknown().optional(),
  pageTimings: z.object({ onContentLoad: lenientNumber, onLoad: lenientNumber }).catch({}),
});

/** Nothing, for a page that is broken: its entries are whole without it. */
export function pageFrom(json: Buffer): Page | undefined {
  try {
    const { id, title = '', startedDateTime, pageTimings } = pageSchema.parse(parseJson(json, new Set()));
    if (id === undefined) return undefined;
    // A copy, because a slice would keep the whole title alive.
    const kept = structuredClone(title.slice(0, MAX_TITLE_CHARS));
    return { id, title: kept, startedAt: epochMsOf(startedDateTime), ...pageTimings };
  } catch {
    return undefined;
  }
}

/** The pages of an export. Exchanges that came with none share one, because some readers need a page for each. */
export class HarPages {
  readonly list: object[] = [];
  readonly #ids = new Map<string, string>();
  readonly #taken = new Set<string>();

  /** The `pageref` of an exchange. Pages from two files can have the same id, and are kept apart. */
  refOf(given: Page | undefined, firstStart: number): string {
    const page: Page = given ?? OWN_PAGE;
    const { title, startedAt = firstStart, onContentLoad, onLoad } = page;
    const key = JSON.stringify([page.id, title, page.startedAt]);
    const known = this.#ids.get(key);
    if (known !== undefined) return known;
    let { id } = page;
    while (this.#taken.has(id)) id += `_${this.list.length + 1}`;
    this.#ids.set(key, id);
    this.#taken.add(id);
    const pageTimings = { onContentLoad: lengthOf(onContentLoad), onLoad: lengthOf(onLoad) };
    this.list.push({ startedDateTime: new Date(startedAt).toISOString(), id, title, pageTimings });
    return id;
  }
}

/** HAR has -1 for a time that is not known, and nothing below that. */
function lengthOf(ms: number | undefined): number | undefined {
  return ms !== undefined && ms < 0 ? -1 : ms;
}
