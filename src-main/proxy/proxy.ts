import type { AddressInfo, Socket } from 'node:net';
import { Listener } from '../http/raw/listener.ts';
import { unread } from '../http/raw/sockets.ts';
import { asTransferError } from '../http/raw/transfer-error.ts';
import { LinkReader } from './link-reader.ts';
import { servePort } from './port-entry.ts';
import { type ProxyServices, ProxySession } from './session.ts';
import { sessionLimit, sessionsToShed } from './session-limit.ts';

/** The port, and the sessions that came through it. */
export class ProxyServer {
  readonly #services: ProxyServices;
  readonly #limit: number;
  /** Those that have not been stopped. */
  readonly #sessions = new Set<ProxySession>();
  readonly #tasks = new Set<Promise<void>>();
  #listener: Listener | undefined;
  #address: AddressInfo | undefined;

  constructor(services: Omit<ProxyServices, 'address'>, limit = sessionLimit()) {
    this.#services = { ...services, address: () => this.#address };
    this.#limit = limit;
  }

  get address(): AddressInfo | undefined {
    return this.#address;
  }

  get sessions(): ReadonlySet<ProxySession> {
    return this.#sessions;
  }

  /** Opens the port, or moves it: open sessions go on. If the new address cannot be had, the old one stays. */
  async listen(host: string, port: number): Promise<void> {
    const before = this.#address;
    // The same port on another address cannot be bound while we hold it.
    const inTheWay = before !== undefined && before.port === port;
    if (inTheWay) this.#stopListening();
    try {
      const listener = await Listener.open(host, port, { onConnection: (socket) => this.#accept(socket) });
      this.#stopListening();
      this.#listener = listener;
      this.#address = listener.address;
    } catch (error) {
      if (inTheWay) await this.listen(before.address, before.port);
      throw error;
    }
  }

  /** Resolves when every session has ended and is recorded as such. */
  async close(): Promise<void> {
    this.#stopListening();
    for (const session of this.#sessions) session.stop('proxy', 'Roundtrip stopped');
    await Promise.all(this.#tasks);
  }

  #stopListening(): void {
    this.#listener?.close();
    this.#listener = undefined;
    this.#address = undefined;
  }

  #accept(socket: Socket): void {
    if (socket.remoteAddress === undefined) {
      // It was reset while it waited to be accepted.
      socket.destroy();
      return;
    }
    if (this.#sessions.size >= this.#limit) {
      for (const shed of sessionsToShed(this.#sessions)) shed.stop('proxy', 'too many connections are open');
    }
    const session = new ProxySession(this.#services, socket);
    this.#sessions.add(session);
    session.stopped.listen(() => this.#sessions.delete(session));
    const task = servePort(session, new LinkReader(unread(socket)))
      .catch((error) => session.fail(asTransferError(error, 'proxy', 'request head').failure))
      .then(() => {
        session.end();
        this.#tasks.delete(task);
      });
    this.#tasks.add(task);
  }
}
