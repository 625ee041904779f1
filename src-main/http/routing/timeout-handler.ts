import { setImmediate as nextTurn } from 'node:timers/promises';
import { asBuffer } from '../message/as-buffer.ts';
import { checkDurations } from '../message/durations.ts';
import { ErrHandlerTimeout, ErrNotSupported } from '../message/errors.ts';
import { Header } from '../message/header.ts';
import { Lifetime } from '../message/lifetime.ts';
import { DONE, ignorable } from '../message/promises.ts';
import { requestInternals } from '../message/request.ts';
import {
  checkStatus,
  HANDLER_RETURNED,
  type Handler,
  type HandlerLike,
  handlerFunc,
  type ResponseWriter,
} from '../server/handler.ts';

const DEFAULT_PAGE = '<!doctype html>\n<title>Timeout</title>\n<p>The server did not answer in time.</p>\n';
const WRITES_PER_TURN = 256;

/** Holds a response back until it is known to be in time. */
class HeldResponse implements ResponseWriter {
  readonly header = new Header();
  readonly parts: Buffer[] = [];
  status = 0;
  readonly #lifetime: Lifetime;

  constructor(lifetime: Lifetime) {
    this.#lifetime = lifetime;
  }

  writeHeader(status: number): void {
    checkStatus(status);
    if (status >= 200) this.status ||= status;
  }

  write(data: string | Uint8Array): Promise<void> {
    const { reason } = this.#lifetime;
    if (reason !== undefined) return ignorable(nextTurn().then(() => Promise.reject(reason)));
    this.status ||= 200;
    // The timer can only fire if a handler that writes in a loop lets it.
    return this.parts.push(Buffer.from(asBuffer(data))) % WRITES_PER_TURN === 0 ? nextTurn() : DONE;
  }

  flush(): Promise<void> {
    return nextTurn();
  }

  hijack(): never {
    throw ErrNotSupported;
  }
}

/**
 * Answers 503 with `message` if the handler takes longer than `timeoutMs`. Its signal then aborts, and its writes reject,
 * with `ErrHandlerTimeout`. Its response is held in memory until it returns, so `flush` sends nothing.
 */
export function timeoutHandler(handler: HandlerLike, timeoutMs: number, message = ''): Handler {
  checkDurations({ timeoutMs });
  const next = handlerFunc(handler);
  return handlerFunc(async (w, r) => {
    const lifetime = Lifetime.within(requestInternals.lifetime(r));
    const held = new HeldResponse(lifetime);
    const request = requestInternals.shallowCopy(r);
    requestInternals.setLifetime(request, lifetime);
    const timer = setTimeout(() => lifetime.end(ErrHandlerTimeout), timeoutMs);
    const cutShort = await new Promise<Error | undefined>((resolve, reject) => {
      lifetime.watch(resolve);
      Promise.resolve(next.serveHTTP(held, request)).then(() => resolve(undefined), reject);
    }).finally(() => {
      clearTimeout(timer);
      lifetime.end(HANDLER_RETURNED);
    });
    if (cutShort !== undefined) {
      w.writeHeader(503);
      if (cutShort === ErrHandlerTimeout) void w.write(message || DEFAULT_PAGE);
      return;
    }
    for (const [name, values] of held.header) w.header.set(name, values);
    w.writeHeader(held.status || 200);
    void w.write(Buffer.concat(held.parts));
  });
}
