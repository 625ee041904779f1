import type { Header } from '../message/header.ts';
import type { TlsState } from '../message/tls-state.ts';

/** Hooks for the phases of a round trip, in the order in which they come. Redirects and retries call them again. */
export interface ClientTrace {
  /** A connection to this `host:port` is wanted. */
  getConn?(hostPort: string): void;
  dnsStart?(host: string): void;
  dnsDone?(): void;
  connectStart?(hostPort: string): void;
  connectDone?(hostPort: string, error?: Error): void;
  tlsHandshakeStart?(): void;
  tlsHandshakeDone?(state: TlsState | undefined, error?: Error): void;
  gotConn?(info: { readonly remoteAddr: string; readonly reused: boolean; readonly idleTimeMs: number }): void;
  wroteHeaders?(): void;
  wait100Continue?(): void;
  got100Continue?(): void;
  wroteRequest?(): void;
  gotFirstResponseByte?(): void;
  got1xxResponse?(status: number, header: Header): void;
  /** The connection has gone back to the pool. */
  putIdleConn?(): void;
}

/** The same hooks, with what they throw sent to `fail`: they run inside socket events, where nothing could catch it. */
export function guardedTrace(trace: ClientTrace, fail: (error: Error) => void): ClientTrace {
  return new Proxy<ClientTrace>(
    {},
    {
      get:
        (_, name) =>
        (...details: unknown[]) => {
          try {
            Reflect.get(trace, name)?.apply(trace, details);
          } catch (error) {
            fail(error instanceof Error ? error : new Error(String(error)));
          }
        },
    },
  );
}
