import type { Duplex } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import type { HeaderInit } from '../message/header.ts';
import type { Request } from '../message/request.ts';
import type { UrlInit } from '../message/url.ts';

export const DefaultMaxIdleConnsPerHost = 2;

/** Chooses an `http:`, `https:` or `socks5:` proxy for a request, or none. */
export type ProxyFunc = (request: Request) => UrlInit | undefined;

/** Opens a connection. `signal` aborts when it is no longer wanted. */
export type DialFunc = (host: string, port: number, signal: AbortSignal) => Duplex | Promise<Duplex>;

/** A timeout or a limit that is absent or 0 does not apply, unless it says otherwise. */
export interface TransportOptions {
  readonly proxy?: ProxyFunc;
  /** Added to the CONNECT that is sent to a proxy. */
  readonly proxyConnectHeader?: HeaderInit;
  /** Replaces the TCP connect, to origins and to proxies. */
  readonly dial?: DialFunc;
  /** Replaces the TCP connect and the handshake, for `https:` with no proxy. */
  readonly dialTLS?: DialFunc;
  /** Trust (`ca`), a client certificate, `servername` and the like. */
  readonly tls?: ConnectionOptions;
  /** Whether TLS offers HTTP/2. True by default. */
  readonly http2?: boolean;
  /** For DNS, the TCP connect and a proxy's tunnel. */
  readonly dialTimeoutMs?: number;
  readonly tlsHandshakeTimeoutMs?: number;
  /** From the end of the request to the response's head. */
  readonly responseHeaderTimeoutMs?: number;
  /** How long a request with `Expect: 100-continue` holds its body back. With 0 it does not wait. */
  readonly expectContinueTimeoutMs?: number;
  readonly idleConnTimeoutMs?: number;
  readonly maxIdleConns?: number;
  /** 2 by default. */
  readonly maxIdleConnsPerHost?: number;
  /** Counts those being dialled, in use and idle. Further requests wait. */
  readonly maxConnsPerHost?: number;
  /** 10 MiB by default. */
  readonly maxResponseHeaderBytes?: number;
  readonly disableKeepAlives?: boolean;
  /** Keeps it from asking for gzip. */
  readonly disableCompression?: boolean;
}
