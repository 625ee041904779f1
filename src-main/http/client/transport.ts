import { excerpt, isToken } from '../../wire/syntax.ts';
import { EMPTY_BODY, toBody } from '../message/body.ts';
import { checkDurations } from '../message/durations.ts';
import { ErrSkipAltProtocol, ProtocolError } from '../message/errors.ts';
import { messageInternals } from '../message/message.ts';
import { type Request, requestInternals } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { REFUSED_STREAM } from '../raw/http2-settings.ts';
import { hostPort } from '../raw/origin.ts';
import { TransferError } from '../raw/transfer-error.ts';
import { Attempt } from './attempt.ts';
import { Pool } from './pool.ts';
import { proxyFromEnvironment } from './proxy-environment.ts';
import type { RoundTripper } from './round-tripper.ts';
import { type PoolRoute, routeTo } from './route.ts';
import type { TransportOptions } from './transport-options.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that are refused
const NOT_IN_VALUE = /[\x00-\x08\x0a-\x1f\x7f]/;
const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE'];
const MAX_REFUSALS = 6;

function checkHeader(request: Request): void {
  for (const [name, values] of messageInternals.header(request) ?? []) {
    if (!isToken(name)) throw new ProtocolError(`${excerpt(name)} is not a valid field name`);
    // The value stays out of the message: it may be a secret.
    if (values.some((value) => NOT_IN_VALUE.test(value))) {
      throw new ProtocolError(`the value of ${name} holds a line break or another control character`);
    }
  }
}

/** Whether the origin surely did not act on the request, or closed a kept connection just as a harmless one was sent. */
function mayRetry(request: Request, attempt: Attempt, error: unknown, tries: number): boolean {
  if (!(error instanceof TransferError) || attempt.answered || attempt.requestBody.failure) return false;
  if (request.body !== EMPTY_BODY && request.getBody === undefined) return false;
  if (error.resetCode !== undefined) return error.resetCode === REFUSED_STREAM && tries <= MAX_REFUSALS;
  const stale = attempt.reused && (error.code === 'closed' || error.code === 'reset') && !error.bytes?.length;
  const { method, header } = request;
  return stale && (SAFE_METHODS.includes(method) || header.has('Idempotency-Key') || header.has('X-Idempotency-Key'));
}

/** Speaks HTTP/1.1 and HTTP/2, directly or through a proxy, and keeps connections for reuse. Make one and share it. */
export class Transport implements RoundTripper {
  readonly #options: TransportOptions;
  readonly #pool: Pool;
  readonly #protocols = new Map<string, RoundTripper>();
  #lastDirect: { readonly host: string; readonly route: PoolRoute } | undefined;

  constructor(options: TransportOptions = {}) {
    checkDurations(options);
    this.#options = { ...options };
    this.#pool = new Pool(this.#options);
  }

  async roundTrip(given: Request): Promise<Response> {
    let request = given;
    try {
      checkHeader(request);
      const other = this.#protocols.size === 0 ? undefined : await this.#tryRegistered(request);
      if (other !== undefined) return other;
      const route = this.#routeOf(request);
      for (let tries = 1; ; tries++) {
        const attempt = new Attempt(request, route, this.#options);
        try {
          if (attempt.cancelled.fired) throw attempt.cancelled.reason;
          attempt.trace?.getConn?.(route.proxy?.host ?? hostPort(route.origin.host, route.origin.port));
          const response = attempt.respond(await this.#pool.run(attempt));
          response.request = given;
          return response;
        } catch (error) {
          const again = !attempt.cancelled.fired && mayRetry(request, attempt, error, tries);
          attempt.abandon(error instanceof Error ? error : new Error(String(error)));
          if (attempt.connection !== undefined) this.#pool.failedOn(attempt.connection);
          if (!again) throw attempt.requestBody.failure?.error ?? error;
          request.body.close();
          request = requestInternals.shallowCopy(given);
          messageInternals.setBody(request, toBody(given.getBody?.()));
        }
      }
    } catch (error) {
      request.body.close();
      throw error;
    }
  }

  /** Closes the connections that are idle, and those in use once they are, until the next request. */
  closeIdleConnections(): void {
    this.#pool.closeIdle();
  }

  /** Hands requests with this scheme to another `RoundTripper`. */
  registerProtocol(scheme: string, roundTripper: RoundTripper): void {
    if (this.#protocols.has(scheme)) throw new Error(`the protocol ${excerpt(scheme)} is already registered`);
    this.#protocols.set(scheme, roundTripper);
  }

  /** A transport with the same options but for `changes`, and with no connections. */
  clone(changes: TransportOptions = {}): Transport {
    return new Transport({ ...this.#options, ...changes });
  }

  /** Requests tend to come in runs to one host, whose route is then worked out once. */
  #routeOf(request: Request): PoolRoute {
    const { url } = request;
    const proxy = this.#options.proxy?.(request);
    if (proxy) return routeTo(url, proxy);
    if (this.#lastDirect?.host !== url.host || this.#lastDirect.route.origin.scheme !== url.scheme) {
      this.#lastDirect = { host: url.host, route: routeTo(url, undefined) };
    }
    return this.#lastDirect.route;
  }

  async #tryRegistered(request: Request): Promise<Response | undefined> {
    try {
      return await this.#protocols.get(request.url.scheme)?.roundTrip(request);
    } catch (error) {
      if (error === ErrSkipAltProtocol) return undefined;
      throw error;
    }
  }
}

/** What a client uses when it is given no transport. */
export const DefaultTransport: Transport = new Transport({
  proxy: proxyFromEnvironment,
  dialTimeoutMs: 30_000,
  tlsHandshakeTimeoutMs: 10_000,
  expectContinueTimeoutMs: 1000,
  idleConnTimeoutMs: 90_000,
  maxIdleConns: 100,
});
