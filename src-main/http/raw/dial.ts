import { type LookupAddress, lookup } from 'node:dns';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { FailurePhase, FailureSide } from '../../../src-shared/failure.ts';
import type { Latch } from './latch.ts';
import { TCP_KEEP_ALIVE_MS } from './listener.ts';
import type { Trace } from './message.ts';
import { hostPort } from './origin.ts';
import { ignoreError } from './sockets.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

/** Node gives an address up, instead of racing it, when it tries the next. Its 250 ms would fail far-away origins. */
const ATTEMPT_MS = 2000;

export interface DialOptions {
  /** Gives the dial up, and its reason is what it rejects with. */
  readonly cancelled: Latch;
  readonly trace?: Pick<Trace, 'mark'> | undefined;
  /** Whose failure it is. The origin's by default. */
  readonly side?: FailureSide;
  /** Makes the TCP connection to an upstream proxy in place of `dialTcp`. */
  readonly dial?: ((host: string, port: number) => Promise<Socket>) | undefined;
  /** Sees each address after DNS, so that no name can get around it, and returns an error to forbid it. */
  readonly guard?: ((address: string, port: number) => TransferError | undefined) | undefined;
}

/** RFC 6761 §6.3, which curl and browsers follow and some resolvers do not. */
function resolveName(host: string, done: (error: Error | null, addresses: LookupAddress[]) => void): void {
  if (!/\.localhost\.?$/.test(host)) lookup(host, { all: true }, done);
  else {
    process.nextTick(done, null, [
      { address: '127.0.0.1', family: 4 },
      { address: '::1', family: 6 },
    ]);
  }
}

/** The addresses of a name. It never rejects: a name that cannot be resolved has none. */
export function addressesOf(host: string): Promise<string[]> {
  return new Promise((resolve) => {
    resolveName(host, (error, found) => resolve(error === null ? found.map(({ address }) => address) : []));
  });
}

/** Waits for a socket's `event`. Its error, its close or `cancelled` destroys it and rejects. */
export function whenReady<S extends Duplex>(
  socket: S,
  event: string,
  cancelled: Latch,
  explain: (error: Error | undefined) => Error,
): Promise<S> {
  return new Promise((resolve, reject) => {
    const stop = () => {
      socket.off(event, onReady).off('error', onFailure).off('end', onFailure).off('close', onClose);
      cancelled.unlisten(fail);
    };
    const fail = (error: Error) => {
      stop();
      socket.destroy();
      reject(error);
    };
    const onReady = () => {
      stop();
      resolve(socket);
    };
    const onFailure = (error?: Error) => fail(explain(error));
    const onClose = () => onFailure();
    socket.on('error', ignoreError).on(event, onReady).on('error', onFailure).on('end', onFailure).on('close', onClose);
    cancelled.listen(fail);
  });
}

/** Opens a TCP connection that is ready for a client connection. It has no timeout but the system's. */
export async function dialTcp(host: string, port: number, options: DialOptions): Promise<Socket> {
  const { cancelled, trace, guard, side = 'origin' } = options;
  let phase: FailurePhase = isIP(host) === 0 ? 'DNS' : 'connect';
  const forbidden = phase === 'connect' ? guard?.(host, port) : undefined;
  if (forbidden !== undefined) throw forbidden;

  const guardedLookup: LookupFunction = (name, _options, done) => {
    resolveName(name, (error, found) => {
      if (error !== null) return done(error, []);
      phase = 'connect';
      trace?.mark('dnsEnd');
      const refusal = found.map(({ address }) => guard?.(address, port)).find((verdict) => verdict !== undefined);
      if (refusal !== undefined) return done(refusal, []);
      trace?.mark('connectStart');
      done(null, found);
    });
  };
  trace?.mark(phase === 'DNS' ? 'dnsStart' : 'connectStart');
  const socket = connect({
    host,
    port,
    lookup: guardedLookup,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: ATTEMPT_MS,
    allowHalfOpen: true,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: TCP_KEEP_ALIVE_MS,
  });
  await whenReady(socket, 'connect', cancelled, (error) => {
    if (error instanceof TransferError) return error;
    const { code, cause } = asTransferError(error ?? 'the connection closed', side, phase).failure;
    const where = phase === 'DNS' ? host : hostPort(host, port);
    return new TransferError(phase === 'DNS' ? 'dns' : code, side, phase, `${cause} (${where})`, { cause: error });
  });
  trace?.mark('connectEnd');
  return socket;
}
