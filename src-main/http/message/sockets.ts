import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { hostPort, plainAddress } from '../raw/origin.ts';

/** The `address:port` of one end of a connection, or an empty string where it is not TCP. */
export function addressOf(socket: Duplex, end: 'local' | 'remote'): string {
  if (!(socket instanceof Socket)) return '';
  const address = socket[`${end}Address`];
  return address === undefined ? '' : hostPort(plainAddress(address), socket[`${end}Port`] ?? 0);
}

/** Makes a paused socket like a new one: it holds its bytes until a `data` listener or a pipe asks for them. */
export function handedOver(socket: Duplex): Duplex {
  Reflect.set(socket, 'readableFlowing', null);
  return socket;
}
