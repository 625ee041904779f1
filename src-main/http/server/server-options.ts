import type { Socket } from 'node:net';
import type { TLSSocket, TlsOptions } from 'node:tls';
import type { Request } from '../message/request.ts';
import type { Handler, HandlerLike } from './handler.ts';

export const DefaultMaxHeaderBytes: number = 1024 * 1024;

/** `hijacked` and `closed` are final. */
export type ConnState = 'new' | 'active' | 'idle' | 'hijacked' | 'closed';

export type ErrorLog = (message: string, error?: unknown) => void;

/** A timeout that is absent or 0 does not apply. */
export interface ServerOptions {
  /** `host:port`, for `listenAndServe` and its TLS form. With no host it listens on every address. */
  readonly addr?: string;
  /** `DefaultServeMux` by default. */
  readonly handler?: HandlerLike;
  /** For the methods whose names end in TLS. */
  readonly tls?: TlsOptions;
  /** Whether TLS offers HTTP/2. True by default. */
  readonly http2?: boolean;
  /** Takes over a TLS connection that chose this ALPN protocol. The connection closes when the function is done. */
  readonly tlsNextProto?: Readonly<Record<string, (socket: TLSSocket, handler: Handler) => unknown>>;
  /** For a whole request, body included. */
  readonly readTimeoutMs?: number;
  /** For a request's head. `readTimeoutMs` by default. */
  readonly readHeaderTimeoutMs?: number;
  /** From the end of a request's head to the end of its response. */
  readonly writeTimeoutMs?: number;
  /** Between requests. `readTimeoutMs` by default. */
  readonly idleTimeoutMs?: number;
  readonly maxHeaderBytes?: number;
  /** Passes `OPTIONS *` to the handler, where the server would answer it. */
  readonly disableGeneralOptionsHandler?: boolean;
  readonly connState?: (socket: Socket, state: ConnState) => void;
  /** The values that every request's `context` starts with. */
  readonly baseContext?: Request['context'];
  /** Gives the `context` of all the requests of one connection. */
  readonly connContext?: (context: Request['context'], socket: Socket) => Request['context'];
  /** Takes what handlers throw, and failed accepts and handshakes. The default writes to stderr. */
  readonly errorLog?: ErrorLog;
}

export const logToStderr: ErrorLog = (message, error) => {
  console.error('roundtrip/http: %s', message, ...(error === undefined ? [] : [error]));
};

export interface ListenAddress {
  readonly host: string;
  readonly port: number;
}

/** Reads `host:port`, `[v6]:port` or `:port`. */
export function parseListenAddress(addr: string): { host: string | undefined; port: number } {
  const [, v6, name, service = ''] = /^(?:\[(.+)\]|([^:]*)):(\d{0,5}|https?)$/.exec(addr) ?? [];
  const port = service === 'http' ? 80 : service === 'https' ? 443 : Number(service);
  if ((v6 ?? name) === undefined || port > 65535) {
    throw new TypeError(`${JSON.stringify(addr)} is not an address of the form host:port`);
  }
  return { host: v6 ?? (name || undefined), port };
}
