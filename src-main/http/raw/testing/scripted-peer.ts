// Both ends of a connection under a test's direct control. Text is Latin-1, so a character is a byte.
import net from 'node:net';
import tls from 'node:tls';
import { onTestFinished } from 'vitest';

class ScriptedPeer {
  /** What has arrived and has not been taken. */
  pending = '';
  /** How the other side stopped: 'fin', or the code of an error. */
  ending = undefined;
  #wake = () => {};

  constructor(socket) {
    this.socket = socket;
    onTestFinished(() => void socket.destroy());
    const stop = (ending) => {
      this.ending ??= ending;
      this.#wake();
    };
    socket.setNoDelay(true).on('data', (bytes) => {
      this.pending += bytes.toString('latin1');
      this.#wake();
    });
    socket.on('end', () => stop('fin'));
    socket.on('error', (error) => stop(error.code));
    socket.on('close', () => stop('closed'));
  }

  send(data) {
    this.socket.write(data, 'latin1');
    return this;
  }

  async #until(ready) {
    while (!ready() && this.ending === undefined) await new Promise((resolve) => (this.#wake = resolve));
  }

  async take(count) {
    await this.#until(() => this.pending.length >= count);
    const taken = this.pending.slice(0, count);
    this.pending = this.pending.slice(count);
    return taken;
  }

  /** Takes everything up to and including `mark`. */
  async through(mark) {
    await this.#until(() => this.pending.includes(mark));
    const at = this.pending.indexOf(mark);
    if (at < 0) throw new Error(`${this.ending} before ${JSON.stringify(mark)}, after ${JSON.stringify(this.pending)}`);
    return this.take(at + mark.length);
  }

  head() {
    return this.through('\r\n\r\n');
  }

  /** Takes everything until the other side stops. */
  rest() {
    return this.take(Number.POSITIVE_INFINITY);
  }

  /** Goes on as a TLS client. */
  secure(options) {
    this.socket.removeAllListeners('data');
    return new ScriptedPeer(tls.connect({ socket: this.socket, ...options }));
  }
}

export function connectPeer(port, host = '127.0.0.1') {
  return new ScriptedPeer(net.connect({ port, host, allowHalfOpen: true }));
}

/** Listens on loopback until the test ends. */
export async function listening(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return server.address().port;
}

/** A server whose connections the test plays. With `secure`, they are TLS with those options. */
export async function scriptedServer(secure = undefined) {
  const accepted = [];
  const waiting = [];
  const scripted = {
    connections: 0,
    next: async () => new ScriptedPeer(accepted.shift() ?? (await new Promise((resolve) => waiting.push(resolve)))),
  };
  const onSocket = (socket) => {
    socket.on('error', () => {});
    if (waiting.length > 0) waiting.shift()(socket);
    else accepted.push(socket);
  };
  const options = { allowHalfOpen: true, ...secure };
  const server = secure ? tls.createServer(options, onSocket) : net.createServer(options, onSocket);
  server.on('connection', () => scripted.connections++);
  onTestFinished(() => accepted.forEach((socket) => void socket.destroy()));
  const port = await listening(server);
  return Object.assign(scripted, { port, authority: `127.0.0.1:${port}` });
}
