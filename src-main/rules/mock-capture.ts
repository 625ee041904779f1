import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Exchange } from '../../src-shared/exchange.ts';
import { CaptureReader, withReader } from '../capture/capture-reader.ts';
import { findExchanges } from '../capture/find-exchanges.ts';
import { NO_BODY } from '../http/raw/body.ts';
import type { RawResponse } from '../http/raw/message.ts';
import { authorityOf, splitUrl } from '../http/raw/origin.ts';
import { originalPieces } from '../replay/original-body.ts';
import { type BodyPiece, plainPiece, trailersPiece } from '../wire/body-piece.ts';
import { isBodiless } from '../wire/framing.ts';
import { type RequestHead, ResponseHead } from '../wire/head.ts';
import { withField } from '../wire/head-writer.ts';
import { dataOf } from './held-body.ts';
import { bodyOfPieces } from './reframing.ts';

/** How many of the exchanges for one URL are compared with a request's body. */
const MAX_COMPARED = 200;
const ROWS_PER_TURN = 500;

/** The exchanges that could answer a request, oldest first, and those that have. */
export interface Candidates {
  readonly ids: number[];
  readonly used: Set<number>;
}

function keyOf(method: string, url: string): string {
  const split = splitUrl(url);
  return `${method} ${split ? `${split.origin.scheme}://${authorityOf(split.origin)}${split.target}` : url}`;
}

const withoutQuery = (key: string) => key.replace(/\?.*|$/s, '?*');

/** A capture as the source of answers. It is read as it was when it was first asked. */
export class MockCapture {
  readonly #path: string;
  #index: Promise<Map<string, Candidates>> | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  /** Those with this method and URL, or else with another query, which is often only there to get past caches. */
  async candidates(method: string, url: string): Promise<Candidates | undefined> {
    this.#index ??= this.#readIndex();
    const index = await this.#index.catch((error) => {
      this.#index = undefined;
      throw error;
    });
    const key = keyOf(method, url);
    return index.get(key) ?? index.get(withoutQuery(key));
  }

  /** Prefers those that were sent the same body. Repeats go through them in order, and stay on the last. */
  answer({ ids, used }: Candidates, request: RequestHead, sent: readonly BodyPiece[] | undefined): RawResponse {
    const exchange = withReader(this.#path, (reader) => {
      const body = sent?.length ? dataOf(sent) : undefined;
      const sameBody = (id: number) =>
        reader.bodySize(id, 'request') === body?.length && reader.readBody(id, 'request').equals(body);
      const alike = body === undefined ? [] : ids.slice(0, MAX_COMPARED).filter(sameBody);
      const choices = alike.length > 0 ? alike : ids;
      const id = choices.find((choice) => !used.has(choice)) ?? choices.at(-1) ?? 0;
      used.add(id);
      const found = reader.exchange(id);
      return found && { ...found, size: reader.bodySize(id, 'response') };
    });
    const stored = exchange?.slots.response;
    if (exchange === undefined || stored === undefined) throw new Error(`the exchange is no longer in ${this.#path}`);
    const head = deliverableHead(exchange, new ResponseHead(stored.head), request);
    const empty = stored.wireSize === 0 && stored.trailers.length === 0;
    if (empty || isBodiless(head.status, request.method)) return { head, body: NO_BODY };
    return { head, body: bodyOfPieces(this.#pieces(exchange, head)) };
  }

  async *#pieces({ id, size, slots }: Exchange & { size: number }, head: ResponseHead): AsyncGenerator<BodyPiece> {
    const reader = new CaptureReader(this.#path);
    try {
      const chunked = head.framing === 'chunked';
      const stored = () => reader.body(id, 'response', { framing: chunked });
      for await (const piece of originalPieces({ bodyForm: chunked ? 'chunked' : 'plain', size }, stored)) {
        yield chunked ? piece : plainPiece(piece.data);
        // The reads are synchronous, and this is the thread that forwards traffic.
        await nextTurn();
      }
      if (head.multiplexed && slots.response?.trailers.length) yield trailersPiece(slots.response.trailers);
    } finally {
      reader.close();
    }
  }

  #readIndex(): Promise<Map<string, Candidates>> {
    return withReader(this.#path, async (reader) => {
      const index = new Map<string, Candidates>();
      let rows = 0;
      for await (const { id, method, url, status, failure, durationMs, parentId } of findExchanges(reader)) {
        if (++rows % ROWS_PER_TURN === 0) await nextTurn();
        // A 304 answers only a client with that copy in its cache, and an upgrade needs a live origin.
        const usable = status !== null && status >= 200 && status !== 304 && method !== 'CONNECT';
        if (!usable || failure !== null || durationMs === null || parentId !== null) continue;
        const exact = keyOf(method, url);
        for (const key of [exact, withoutQuery(exact)]) {
          const candidates = index.get(key) ?? { ids: [], used: new Set() };
          index.set(key, candidates);
          candidates.ids.push(id);
        }
      }
      return index;
    });
  }
}

/** An import's fields describe a body that may since have lost its framing and its coding. HTTP/1.0 has no chunks. */
function deliverableHead(
  { rebuilt, slots, size }: Exchange & { size: number },
  stored: ResponseHead,
  request: RequestHead,
) {
  const form = slots.response?.bodyForm;
  const fits = form === 'chunked' ? request.version !== 'HTTP/1.0' : !rebuilt;
  if (fits || isBodiless(stored.status, request.method)) return stored;
  const head = form === 'plain' || form === 'chunked' ? stored : withField(stored, 'Content-Encoding', null);
  if (head.multiplexed && head.get('content-length') === undefined) return head;
  return withField(withField(head, 'Transfer-Encoding', null), 'Content-Length', String(size));
}
