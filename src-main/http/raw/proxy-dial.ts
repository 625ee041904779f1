// Reaches an origin through an upstream HTTP or SOCKS5 proxy.
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { messageOf } from '../../../src-shared/failure.ts';
import type { Field } from '../../../src-shared/field.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import { NO_BODY } from './body.ts';
import { dialTcp } from './dial.ts';
import { Http1ClientConnection } from './http1-client-connection.ts';
import { hostPort, type Origin } from './origin.ts';
import { ignoreError, rewound, unread } from './sockets.ts';
import { type HandshakeOptions, handshake } from './tls-handshake.ts';
import { asTransferError, TransferError } from './transfer-error.ts';

const SIDE = 'upstream proxy';

export function isHttpProxy(proxy: URL): boolean {
  return proxy.protocol === 'http:' || proxy.protocol === 'https:';
}

function credentials(proxy: URL): { userId: string; password: string } | undefined {
  if (proxy.username === '' && proxy.password === '') return undefined;
  return { userId: decodeURIComponent(proxy.username), password: decodeURIComponent(proxy.password) };
}

/** The value of `Proxy-Authorization` for the credentials in a proxy's URL. */
export function proxyAuthorization(proxy: URL): string | undefined {
  const user = credentials(proxy);
  return user && `Basic ${Buffer.from(`${user.userId}:${user.password}`).toString('base64')}`;
}

/** Connects to the proxy itself. `options.tls` is what an `https:` proxy is trusted by. */
export async function dialProxy(proxy: URL, options: HandshakeOptions): Promise<Socket> {
  const host = proxy.hostname.replace(/^\[|\]$/g, '');
  const port = Number(proxy.port) || (proxy.protocol === 'https:' ? 443 : proxy.protocol === 'http:' ? 80 : 1080);
  const socket = await (options.dial?.(host, port) ?? dialTcp(host, port, { ...options, side: SIDE }));
  if (proxy.protocol !== 'https:') return socket;
  const tls = { ...options.tls, servername: undefined, ALPNProtocols: undefined };
  return handshake(socket, host, { ...options, tls, trace: undefined, side: SIDE });
}

/** A byte stream to `origin`. The proxy resolves its name. `fields` are added to an HTTP proxy's CONNECT. */
export async function dialThrough(
  proxy: URL,
  origin: Origin,
  options: HandshakeOptions,
  fields: readonly Field[] = [],
): Promise<Duplex> {
  const socket = await dialProxy(proxy, options);
  const tunnel = isHttpProxy(proxy)
    ? await askForTunnel(socket, proxy, origin, options, fields)
    : await askSocks(socket, proxy, origin, options);
  options.trace?.mark('connectEnd');
  return tunnel;
}

async function askForTunnel(
  socket: Socket,
  proxy: URL,
  origin: Origin,
  { cancelled }: HandshakeOptions,
  extra: readonly Field[],
): Promise<Duplex> {
  const target = hostPort(origin.host, origin.port);
  const authorization = proxyAuthorization(proxy);
  const fields: Field[] = [['Host', target], ...extra];
  if (authorization !== undefined) fields.push(['Proxy-Authorization', authorization]);
  const connection = new Http1ClientConnection(unread(socket));
  try {
    const head = buildRequestHead('CONNECT', target, fields);
    const response = await connection.roundTrip({ head, body: NO_BODY, origin, cancelled });
    if (response.upgraded !== undefined) return rewound(response.upgraded);
    const answer = `${response.head.status} ${response.head.reason}`.trim();
    throw new TransferError('refused', SIDE, 'connect', `it answered ${answer} to CONNECT ${target}`);
  } catch (error) {
    connection.destroy();
    if (error === cancelled.reason) throw error;
    const { code, cause } = asTransferError(error, SIDE, 'connect').failure;
    throw new TransferError(code, SIDE, 'connect', cause);
  }
}

async function askSocks(socket: Socket, proxy: URL, origin: Origin, { cancelled }: HandshakeOptions): Promise<Duplex> {
  const giveUp = () => socket.destroy();
  // The library notices a close, but not a FIN on a socket that allows half-open connections.
  socket.once('end', giveUp);
  cancelled.listen(giveUp);
  try {
    const { SocksClient } = await import('socks');
    if (socket.destroyed) throw new Error('the connection closed');
    await SocksClient.createConnection({
      command: 'connect',
      existing_socket: socket,
      destination: { host: origin.host, port: origin.port },
      proxy: { type: 5, host: proxy.hostname, port: socket.remotePort ?? 0, ...credentials(proxy) },
    });
    return keepEarlyBytes(socket.on('error', ignoreError));
  } catch (error) {
    socket.destroy();
    throw cancelled.reason ?? new TransferError('refused', SIDE, 'connect', messageOf(error));
  } finally {
    socket.off('end', giveUp);
    cancelled.unlisten(giveUp);
  }
}

/** A turn after its handshake, the library emits what followed the reply and resumes the socket, read or not. */
async function keepEarlyBytes(socket: Socket): Promise<Socket> {
  const early: Buffer[] = [];
  const keep = (bytes: Buffer) => early.push(bytes);
  socket.on('data', keep);
  await new Promise(setImmediate);
  socket.pause().off('data', keep);
  rewound({ socket, buffered: Buffer.concat(early) });
  return socket;
}
