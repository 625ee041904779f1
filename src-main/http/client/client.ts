import type { CookieJar } from '../cookies/cookie-jar.ts';
import { basicAuthValue } from '../message/basic-auth.ts';
import type { BodyInit } from '../message/body.ts';
import { checkDurations } from '../message/durations.ts';
import { ErrUseLastResponse } from '../message/errors.ts';
import { newRequest, type Request, type RequestInit, requestInternals } from '../message/request.ts';
import { Response } from '../message/response.ts';
import type { UrlInit } from '../message/url.ts';
import { Deadline, type Timeouts } from './deadline.ts';
import { nextHop } from './redirect.ts';
import type { RoundTripper } from './round-tripper.ts';
import { DefaultTransport } from './transport.ts';
import { UrlError } from './url-error.ts';

const MAX_REQUESTS = 10;
/** A redirect's body up to this size is read, which keeps its connection. */
const MAX_SKIPPED_BYTES = 2048;

export interface ClientOptions extends Timeouts {
  /** `DefaultTransport` by default. */
  readonly transport?: RoundTripper;
  /**
   * Sees each redirect's request before it is sent, and may change it; `via` holds the earlier ones, oldest first. An
   * error, thrown or returned, stops the client. The default stops after ten requests.
   */
  readonly checkRedirect?: (request: Request, via: readonly Request[]) => unknown;
  readonly jar?: CookieJar;
}

export type CallOptions = Omit<RequestInit, 'body'>;
export type FormInit = URLSearchParams | Readonly<Record<string, string | readonly string[]>>;

function stopAfterTen(_request: Request, via: readonly Request[]): void {
  if (via.length >= MAX_REQUESTS) throw new Error(`stopped after ${MAX_REQUESTS} redirects`);
}

async function skipBody({ body, contentLength }: Response, deadline: Deadline | undefined): Promise<void> {
  try {
    for (let room = contentLength > MAX_SKIPPED_BYTES ? -1 : MAX_SKIPPED_BYTES; room >= 0; ) {
      const data = await (deadline?.wait(body.read()) ?? body.read());
      if (data === null) break;
      room -= data.length;
    }
  } catch {
    // The body was not wanted, so only its connection is lost.
  }
  body.close();
}

/**
 * Adds redirects, cookies and timeouts to a transport. Any status is a response. A failure rejects with a `UrlError`,
 * and an abort with the reason of its signal.
 */
export class Client {
  readonly #options: ClientOptions;
  readonly #transport: RoundTripper;

  constructor(options: ClientOptions = {}) {
    checkDurations(options);
    this.#options = { ...options };
    this.#transport = options.transport ?? DefaultTransport;
  }

  get(url: UrlInit, options?: CallOptions): Promise<Response> {
    return this.#call('GET', url, options);
  }

  head(url: UrlInit, options?: CallOptions): Promise<Response> {
    return this.#call('HEAD', url, options);
  }

  post(url: UrlInit, contentType: string, body?: BodyInit, options?: CallOptions): Promise<Response> {
    return this.#call('POST', url, { ...options, body }, contentType);
  }

  postForm(url: UrlInit, form: FormInit, options?: CallOptions): Promise<Response> {
    const pairs = form instanceof URLSearchParams ? [...form] : Object.entries(form);
    const values = new URLSearchParams(pairs.flatMap(([name, value]) => [value].flat().map((one) => [name, one])));
    return this.post(url, 'application/x-www-form-urlencoded', String(values), options);
  }

  /** Read the response's body to its end, or close it: until then it holds a connection. */
  async do(first: Request): Promise<Response> {
    const { timeoutMs, inactivityTimeoutMs, jar } = this.#options;
    const deadline = timeoutMs || inactivityTimeoutMs ? new Deadline(first, this.#options) : undefined;
    const via: Request[] = [];
    let request = first;
    let response: Response | undefined;
    try {
      if (first.requestUri !== '')
        throw new Error("a client request has no requestUri: clear it on a server's request");
      for (;;) {
        response = undefined;
        const sending = this.#transport.roundTrip(this.#prepared(request, deadline));
        const result = await (deadline?.wait(sending, (late) => late.body.close()) ?? sending);
        if (!(result instanceof Response)) throw new TypeError('the transport did not give a Response');
        response = result;
        response.request ??= request;
        if (jar !== undefined && response.header.has('Set-Cookie')) jar.setCookies(request.url, response.cookies());
        const next = nextHop(first, request, response, jar !== undefined);
        if (next === undefined) break;
        via.push(request);
        if (!(await this.#allows(next, via))) break;
        await skipBody(response, deadline);
        request = next;
      }
      deadline?.follow(response);
      return response;
    } catch (error) {
      deadline?.release();
      request.body.close();
      response?.body.close();
      const aborted = requestInternals.lifetime(first)?.reason;
      throw aborted !== undefined && error === aborted
        ? error
        : new UrlError(first.method, request.url, error, response);
    }
  }

  closeIdleConnections(): void {
    this.#transport.closeIdleConnections?.();
  }

  #call(method: string, url: UrlInit, init: RequestInit | undefined, contentType?: string): Promise<Response> {
    try {
      const request = newRequest(method, url, init);
      if (contentType !== undefined) request.header.set('Content-Type', contentType);
      return this.do(request);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** The request with what the client adds. The caller's own is left as it was. */
  #prepared(request: Request, deadline: Deadline | undefined): Request {
    const { url } = request;
    const cookies = this.#options.jar?.cookies(url);
    const adds = url.username !== undefined || Boolean(cookies?.length);
    if (!adds && deadline === undefined) return request;
    const copy = adds ? request.clone() : requestInternals.shallowCopy(request);
    for (const cookie of cookies ?? []) copy.addCookie(cookie);
    if (url.username !== undefined && !copy.header.has('Authorization')) {
      copy.header.set('Authorization', basicAuthValue(url.username, url.password));
    }
    deadline?.govern(copy);
    return copy;
  }

  async #allows(next: Request, via: readonly Request[]): Promise<boolean> {
    try {
      const verdict = await (this.#options.checkRedirect ?? stopAfterTen)(next, [...via]);
      if (verdict instanceof Error) throw verdict;
      return true;
    } catch (error) {
      next.body.close();
      if (error === ErrUseLastResponse) return false;
      throw error;
    }
  }
}

export const DefaultClient: Client = new Client();

export const get: Client['get'] = (...call) => DefaultClient.get(...call);
export const head: Client['head'] = (...call) => DefaultClient.head(...call);
export const post: Client['post'] = (...call) => DefaultClient.post(...call);
export const postForm: Client['postForm'] = (...call) => DefaultClient.postForm(...call);
