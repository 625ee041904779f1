// Lets a Go-level `RoundTripper` stand in a chain of raw ones. None of Go's defaults is added in either direction, and
// whatever the wrapper leaves alone, or only reads, keeps its bytes.
import type { RoundTripper } from '../client/round-tripper.ts';
import { Lifetime } from '../message/lifetime.ts';
import { type Request, type RequestScope, requestInternals } from '../message/request.ts';
import { Response } from '../message/response.ts';
import { NO_BODY } from '../raw/body.ts';
import type { RawBody, RawRequest, RawResponse, RawRoundTripper } from '../raw/message.ts';
import { type EnteredRequest, enterRequest, leaveRequest } from './requests.ts';
import { type EnteredResponse, enterResponse, leaveResponse } from './responses.ts';

/** One raw request's stay at the Go level. Clones of its `Request` share it. */
class Passage implements RequestScope {
  cleanUps: RequestScope['cleanUps'];
  readonly entered: EnteredRequest;
  readonly lifetime: Lifetime;
  /** The responses that the wrapper has fetched. */
  readonly fetched: RawResponse[] = [];

  constructor(raw: RawRequest) {
    this.entered = enterRequest(raw);
    this.lifetime = new Lifetime((end) => {
      raw.cancelled.listen(end);
      return () => raw.cancelled.unlisten(end);
    });
    requestInternals.setLifetime(this.entered.request, this.lifetime);
    requestInternals.setScope(this.entered.request, this);
  }

  /** Lets go of whatever the wrapper took and did not pass on. */
  end(passed?: RawResponse): void {
    this.lifetime.release();
    for (const { body, upgraded } of this.fetched.splice(0)) {
      if (body !== passed?.body) body.cancel();
      if (upgraded !== passed?.upgraded) upgraded?.socket.destroy();
    }
    for (const cleanUp of this.cleanUps?.splice(0) ?? []) cleanUp().catch(() => {});
  }
}

const enteredResponses = new WeakMap<Response, EnteredResponse>();

/** Calls `done` when the body has ended, failed or been cancelled. */
export function watched(body: RawBody, done: () => void): RawBody {
  const fail = (error: unknown): never => {
    done();
    throw error;
  };
  const pass = <T>(piece: T): T => {
    if (piece === null) done();
    return piece;
  };
  return {
    read() {
      try {
        const piece = body.read();
        return piece instanceof Promise ? piece.then(pass, fail) : pass(piece);
      } catch (error) {
        return fail(error);
      }
    },
    cancel() {
      body.cancel();
      done();
    },
  };
}

/** Runs raw requests through a Go-level `RoundTripper`. What that throws is passed on as it is. */
export function asRawRoundTripper(roundTripper: RoundTripper): RawRoundTripper {
  return {
    async roundTrip(raw) {
      const passage = new Passage(raw);
      try {
        const response = await roundTripper.roundTrip(passage.entered.request);
        if (!(response instanceof Response)) throw new TypeError('roundTrip did not give a Response');
        const left = leaveResponse(response, enteredResponses.get(response), raw.head);
        // A new body may be a stream that is still reading from a response that was fetched.
        if (left.body !== NO_BODY && !passage.fetched.some(({ body }) => body === left.body)) {
          return { ...left, body: watched(left.body, () => passage.end()) };
        }
        passage.end(left);
        return left;
      } catch (error) {
        passage.end();
        throw error;
      }
    },
  };
}

/**
 * Offers a raw round tripper to the Go level. A request that came through `asRawRoundTripper`, or a clone of one, goes on
 * as its raw request with the wrapper's changes. For one that the wrapper made itself, `adopt` adds what `R` has more.
 */
export function asRoundTripper<R extends RawRequest>(
  next: RawRoundTripper<R>,
  adopt: (request: RawRequest) => R,
): RoundTripper {
  return {
    async roundTrip(request: Request) {
      const scope = requestInternals.scope(request);
      const passage = scope instanceof Passage ? scope : undefined;
      const source = passage?.entered.raw as R | undefined;
      const own = requestInternals.lifetime(request);
      const parts = await leaveRequest(request, passage?.entered);
      // A signal of the wrapper's own comes on top of the client's going away.
      const lifetime = new Lifetime((end) => {
        const stops = [own?.watch(end), passage?.lifetime.watch(end)];
        return () => {
          for (const stop of stops) stop?.();
        };
      });
      const inherits = source !== undefined && own === passage?.lifetime;
      const cancelled = inherits ? source.cancelled : lifetime.latch;
      let raw: RawResponse;
      try {
        raw = await next.roundTrip(source ? { ...source, ...parts, cancelled } : adopt({ ...parts, cancelled }));
      } catch (error) {
        lifetime.release();
        throw error;
      }
      if (raw.body === NO_BODY) lifetime.release();
      else if (!inherits) raw = { ...raw, body: watched(raw.body, () => lifetime.release()) };
      passage?.fetched.push(raw);
      const entered = enterResponse(raw, request, passage === undefined);
      enteredResponses.set(entered.response, entered);
      return entered.response;
    },
  };
}
