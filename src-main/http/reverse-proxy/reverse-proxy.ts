import type { Duplex } from 'node:stream';
import { excerpt } from '../../wire/syntax.ts';
import type { RoundTripper } from '../client/round-tripper.ts';
import { DefaultTransport } from '../client/transport.ts';
import { toBody } from '../message/body.ts';
import { ErrAbortHandler } from '../message/errors.ts';
import { type Header, hasMember, listMembers } from '../message/header.ts';
import type { Request } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { reasonPhrase } from '../message/status.ts';
import { Url, type UrlInit } from '../message/url.ts';
import { closeSocket } from '../raw/sockets.ts';
import { type Handler, type ResponseWriter, TrailerPrefix } from '../server/handler.ts';
import { type ErrorLog, logToStderr } from '../server/server-options.ts';

export interface ReverseProxyOptions {
  /** Points a copy of the request at the backend, by setting the scheme and host of its `url`. */
  readonly director: (request: Request) => unknown;
  /** `DefaultTransport` by default. */
  readonly transport?: RoundTripper;
  /** May change the backend's response. What it throws goes to `errorHandler`. */
  readonly modifyResponse?: (response: Response) => unknown;
  /** Answers when the backend cannot. The default logs the error and answers 502. */
  readonly errorHandler?: (w: ResponseWriter, r: Request, error: unknown) => unknown;
  readonly errorLog?: ErrorLog;
}

// RFC 9110 §7.6.1, and the older list of RFC 2616 §13.5.1.
const HOP_FIELDS =
  'Connection Keep-Alive Proxy-Authenticate Proxy-Authorization Proxy-Connection TE Trailer Transfer-Encoding Upgrade';

function removeHopFields(header: Header): void {
  for (const name of [...listMembers(header.values('Connection')), ...HOP_FIELDS.split(' ')]) header.delete(name);
}

function upgradeOf(header: Header): string | undefined {
  return hasMember(header.values('Connection'), 'upgrade') ? header.get('Upgrade') : undefined;
}

function copyHeader(from: Header, to: Header): void {
  for (const [name, values] of from) to.set(name, [...to.values(name), ...values]);
}

/** Passes requests to a backend and streams its responses back, without the fields that belong to one connection. */
export class ReverseProxy implements Handler {
  readonly #options: ReverseProxyOptions;

  constructor(options: ReverseProxyOptions) {
    this.#options = { ...options };
  }

  async serveHTTP(w: ResponseWriter, r: Request): Promise<void> {
    const { transport = DefaultTransport, modifyResponse, errorHandler } = this.#options;
    let response: Response | undefined;
    try {
      response = await transport.roundTrip(await this.#outbound(r));
      const { body, socket } = response;
      if (socket === undefined) removeHopFields(response.header);
      await modifyResponse?.(response);
      if (socket !== undefined) return await switchProtocols(w, r, response, socket);
      if (response.body !== body) {
        if (response.contentLength < 0) response.header.delete('Content-Length');
        else response.header.set('Content-Length', String(response.contentLength));
      }
      await this.#relay(w, r, response).finally(() => body.close());
    } catch (error) {
      response?.body.close();
      response?.socket?.destroy();
      if (error === ErrAbortHandler) throw error;
      if (errorHandler !== undefined) await errorHandler(w, r, error);
      else {
        this.#log(r, error);
        w.writeHeader(502);
      }
    }
  }

  async #outbound(r: Request): Promise<Request> {
    const out = r.clone();
    const upgrade = upgradeOf(r.header);
    // First, so that a client cannot name in `Connection` a field that the director sets.
    removeHopFields(out.header);
    out.requestUri = '';
    out.close = false;
    await this.#options.director(out);
    const { header } = out;
    if (hasMember(r.header.values('TE'), 'trailers')) header.set('TE', 'trailers');
    if (upgrade !== undefined) {
      header.set('Connection', 'Upgrade');
      header.set('Upgrade', upgrade);
    }
    if (!header.has('User-Agent')) header.set('User-Agent', []);
    const earlier = header.values('X-Forwarded-For');
    const address = r.remoteAddr.replace(/:\d+$/, '').replace(/[[\]]/g, '');
    if (address !== '' && (earlier.length > 0 || !header.has('X-Forwarded-For'))) {
      header.set('X-Forwarded-For', [...earlier, address].join(', '));
    }
    return out;
  }

  /** Whatever has come is flushed before each wait, so there is no flush interval to set. */
  async #relay(w: ResponseWriter, r: Request, response: Response): Promise<void> {
    const body = toBody(response.body);
    const announced = [...response.trailer.keys()];
    copyHeader(response.header, w.header);
    if (announced.length > 0) w.header.set('Trailer', announced.join(', '));
    w.writeHeader(response.status);
    try {
      for (;;) {
        const next = body.next();
        const [data] = next instanceof Promise ? await Promise.all([next, w.flush()]) : [next];
        if (data === null) break;
        await w.write(data);
      }
    } catch (error) {
      this.#log(r, error);
      void w.flush();
      throw ErrAbortHandler;
    }
    for (const [name, values] of response.trailer) {
      w.header.set(announced.includes(name) ? name : TrailerPrefix + name, values);
    }
  }

  #log(r: Request, error: unknown): void {
    if (r.signal.aborted) return;
    (this.#options.errorLog ?? logToStderr)(`the backend failed ${r.method} ${excerpt(r.requestUri)}`, error);
  }
}

async function switchProtocols(w: ResponseWriter, r: Request, response: Response, backend: Duplex): Promise<void> {
  const [asked, given] = [upgradeOf(r.header), upgradeOf(response.header)];
  if (response.status === 101 && (asked === undefined || asked.toLowerCase() !== given?.toLowerCase())) {
    throw new Error(`the backend switched to ${excerpt(given ?? '')}, which the client did not ask for`);
  }
  const { socket, buffered } = w.hijack();
  const fields: Uint8Array[] = [];
  copyHeader(response.header, w.header);
  await w.header.write({ write: (data) => fields.push(data) });
  const line = Buffer.from(`HTTP/1.1 ${response.status} ${reasonPhrase(response.status)}\r\n`);
  socket.write(Buffer.concat([line, ...fields, Buffer.from('\r\n')]));
  backend.write(buffered);
  for (const [from, to] of [
    [socket, backend],
    [backend, socket],
  ] as const) {
    if (from.destroyed) closeSocket(to);
    else from.once('close', () => closeSocket(to)).pipe(to);
  }
}

/** A proxy to one backend. The target's path goes before the request's, and `Host` stays as the client sent it. */
export function newSingleHostReverseProxy(target: UrlInit, options: Partial<ReverseProxyOptions> = {}): ReverseProxy {
  const base = new Url(target);
  return new ReverseProxy({
    ...options,
    director(request) {
      const { url } = request;
      url.scheme = base.scheme;
      url.host = base.host;
      url.rawPath = `${base.rawPath.replace(/\/$/, '')}/${url.rawPath.replace(/^\//, '')}`;
      if (base.rawQuery) url.rawQuery = url.rawQuery ? `${base.rawQuery}&${url.rawQuery}` : base.rawQuery;
      return options.director?.(request);
    },
  });
}
