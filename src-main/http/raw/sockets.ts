import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { NO_BYTES } from '../../wire/syntax.ts';
import type { Hijacked } from './message.ts';
import { hostPort, plainAddress } from './origin.ts';

const carriers = new WeakMap<Duplex, Duplex>();

/** Takes an error that is reported in another way, such as by its socket's `close`, so that it is not thrown. */
export function ignoreError(): void {}

/** Remembers the socket under a TLS socket, for `resetSocket`. */
export function carriedBy(secure: Duplex, carrier: Duplex): void {
  carriers.set(secure, carrier);
}

/** Closes with a TCP reset, or as abruptly as the socket allows. */
export function resetSocket(socket: Duplex): void {
  let tcp = socket;
  for (let below = carriers.get(tcp); below !== undefined; below = carriers.get(tcp)) tcp = below;
  // libuv refuses a reset while a FIN is on its way, and Node then never closes the descriptor.
  const shuttingDown = socket.writableEnded && !socket.writableFinished;
  if (tcp instanceof Socket && !tcp.destroyed && !tcp.connecting && !shuttingDown) {
    try {
      tcp.resetAndDestroy();
    } catch {
      // Not TCP: a pipe, or TLS that someone else set up.
    }
  }
  socket.destroy();
}

/** Runs `then` once all that was written has left the process, or can no longer leave. */
export function afterWrites(socket: Duplex, then: () => void): void {
  if (socket.destroyed || (socket.writableLength === 0 && !socket.writableEnded) || socket.writableFinished) then();
  else if (socket.writableEnded) socket.once('finish', then);
  else socket.write(NO_BYTES, then);
}

/** Sends FIN after what was written, and then closes. */
export function closeSocket(socket: Duplex): void {
  if (socket.destroyed) return;
  socket.end();
  afterWrites(socket, () => socket.destroy());
}

/** Whether it has been told to send FIN, and has bytes to send before that. */
export function isSendingLast(socket: Duplex): boolean {
  return socket.writableEnded && socket.writableLength > 0 && !socket.destroyed;
}

/** Resolves when more may be written, or when the stream has closed. */
export function drained(stream: Duplex): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      stream.off('drain', done).off('close', done);
      resolve();
    };
    stream.on('drain', done).on('close', done);
  });
}

/** Gives a failed write's error to `listener`, where Node would destroy the socket with what it has yet to read. */
export function onWriteError(socket: Duplex, listener: (error: Error) => void): void {
  const { _write: write, _writev: writev } = socket;
  const noting = (done: () => void) => (error?: Error | null) => {
    done();
    if (error) listener(error);
  };
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, noting(done));
  if (writev) socket._writev = (chunks, done) => writev.call(socket, chunks, noting(done));
}

/** Puts the buffered bytes back, for a reader that takes a bare socket. */
export function rewound({ socket, buffered }: Hijacked): Duplex {
  if (buffered.length > 0 && !socket.readableEnded) socket.unshift(buffered);
  return socket;
}

/** A socket that nothing has been read from. */
export function unread(socket: Duplex): Hijacked {
  return { socket, buffered: NO_BYTES };
}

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

/** The protocol that a TLS handshake chose, if any. */
export function alpnOf(socket: Duplex): string | undefined {
  return (socket instanceof TLSSocket && socket.alpnProtocol) || undefined;
}
