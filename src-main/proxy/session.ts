import { type AddressInfo, isIP, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Failure } from '../../src-shared/failure.ts';
import type { SessionClosure, SessionSource } from '../../src-shared/session.ts';
import type { ExchangeRecording, RecordedRequest, Recorder, SessionRecording } from '../capture/recording.ts';
import type { Retirement } from '../http/raw/client-connection.ts';
import { Latch } from '../http/raw/latch.ts';
import type { RawRoundTripper } from '../http/raw/message.ts';
import { hostPort, type Origin, plainAddress, sameOrigin, splitUrl } from '../http/raw/origin.ts';
import type { ServerConnection } from '../http/raw/server-connection.ts';
import { closeSocket, isSendingLast } from '../http/raw/sockets.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import { type AddressGuard, isLocalClient, isOwnPort, loopbackGuard, loopGuard } from './address-guard.ts';
import { OriginDialer } from './origin-dialer.ts';
import type { Device, NetworkPolicy, RulePolicy } from './policy.ts';
import { SESSION_ENDED, SessionTransport } from './session-transport.ts';
import { unrecorded } from './unrecorded.ts';
import type { WebSocketRelay } from './websocket-relay.ts';

/** How long a client has to finish a head that it has begun. Nothing else is timed. */
export const HEAD_TIMEOUT_MS = 60_000;

/** What all sessions share. */
export interface ProxyServices {
  readonly recorder: Recorder;
  readonly network: NetworkPolicy;
  readonly rules: RulePolicy;
  /** Where the port is listening now. */
  address(): AddressInfo | undefined;
}

/** A response with no body, and no field that a client would act on in the name of an origin. */
const BARE_RESPONSE = /^[^\r\n]*\r\n(?:(?:connection|content-length|date|server):[^\r\n]*\r\n)*\r\n$/i;

let uses = 0;

/** One client connection from accept to close, and the owner of every socket that is opened for it. */
export class ProxySession {
  readonly services: ProxyServices;
  readonly recording: SessionRecording;
  readonly clientAddress: string;
  /** The address that the client reached the port at. */
  readonly localAddress: string;
  readonly local: boolean;
  readonly dialer: OriginDialer;
  readonly transport: SessionTransport;
  /** The transport behind the rules. */
  readonly roundTripper: RawRoundTripper<RecordedRequest>;
  readonly unrecorded: ExchangeRecording;
  /** Fires when the session is over, or is being ended from outside. */
  readonly stopped = new Latch();
  /** The device's name and address, as a rule's filter sees them. */
  client: readonly string[] = [];
  source: SessionSource = 'proxy';
  connection: ServerConnection | undefined;
  webSocket: WebSocketRelay | undefined;
  /** Whether it has an exchange or a tunnel, and when it last had one, as a count across all sessions. */
  busy = false;
  lastUse = ++uses;

  readonly #socket: Socket;
  readonly #owned: Duplex[] = [];
  /** The client's connection as it is read: the TLS socket, once there is one. */
  #clientLink: Duplex;
  #device: Device | null = null;
  #closure: SessionClosure | undefined;
  #host = '';
  #port = 0;

  constructor(services: ProxyServices, socket: Socket) {
    this.services = services;
    this.#socket = socket;
    this.#clientLink = socket;
    this.clientAddress = plainAddress(socket.remoteAddress);
    this.localAddress = plainAddress(socket.localAddress);
    this.local = isLocalClient(this.clientAddress);
    const recording = services.recorder.openSession({
      source: this.source,
      clientAddress: this.clientAddress,
      clientPort: socket.remotePort ?? 0,
      clientName: this.local ? 'local' : this.clientAddress,
    });
    this.recording = recording;
    this.unrecorded = unrecorded(recording, (wait) => recording.setState('active', wait));
    this.dialer = new OriginDialer({
      routes: services.network,
      loopGuard: loopGuard(services.address),
      originGuard: (origin) => this.#guardFor(origin),
      onTls(originTls, origin) {
        if (services.network.treatment(origin.host) === 'ignore') return;
        recording.update({ originTls });
        recording.log(`TLS with the origin: ${originTls.version}, ${originTls.alpn ?? 'no ALPN'}`);
      },
    });
    this.transport = new SessionTransport(this.dialer, (retirement) => this.#originLeft(retirement));
    this.roundTripper = services.rules.wrap(this.transport);
  }

  admitted(device: Device): void {
    this.#device = device;
    this.client = [device.name.toLowerCase(), this.clientAddress];
    this.recording.update({ clientName: device.name });
    this.recording.setState('new', 'request');
  }

  cameBy(source: SessionSource): void {
    if (source === this.source) return;
    this.source = source;
    this.recording.update({ source });
  }

  /** An exchange or a tunnel begins, whether it is recorded or not. */
  used(): void {
    this.busy = true;
    this.lastUse = ++uses;
  }

  goesTo(host: string, port: number): void {
    if (port === this.#port && host === this.#host) return;
    this.#host = host;
    this.#port = port;
    this.recording.update({ destination: hostPort(host, port) });
  }

  setState(state: 'active' | 'idle'): void {
    this.busy = false;
    this.recording.setState(state, 'request');
  }

  /** Why this client may not open a tunnel to `target`, where that is plain without DNS. */
  refusalOf(target: Origin): TransferError | undefined {
    if (isOwnPort(this.services.address(), target.host, target.port)) return undefined;
    const address = target.host === 'localhost' ? '127.0.0.1' : target.host;
    return isIP(address) === 0 ? undefined : this.#guardFor(target)?.(address, target.port);
  }

  /** Closes `socket` with the session at the latest. */
  own(socket: Duplex): void {
    if (this.stopped.fired) socket.destroy();
    else this.#owned.push(socket);
  }

  /** Owns the TLS socket over the client's, which is the one that sees a reset from here on. */
  secured(socket: Duplex): void {
    this.#clientLink = socket;
    this.own(socket);
  }

  /** Says why the session is about to end. The first reason stands. */
  endsBy(by: SessionClosure['by'], reason: string): void {
    this.#closure ??= { by, reason };
  }

  fail(failure: Failure): void {
    if (this.stopped.fired) return;
    this.recording.update({ failure });
    this.endsBy(failure.side === 'client' && failure.code !== 'malformed' ? 'client' : 'proxy', failure.cause);
  }

  /** Ends the session from outside, whatever it is doing. */
  stop(by: 'user' | 'proxy', reason: string): void {
    this.endsBy(by, reason);
    const error = new TransferError('interrupted', 'proxy', 'response head', reason);
    this.stopped.fire(error);
    this.connection?.destroy(error);
    for (const socket of [...this.#owned, this.#socket]) socket.destroy();
  }

  /** Call it when the session's task has returned. */
  end(): void {
    this.stopped.fire(SESSION_ENDED);
    this.transport.close(this.#clientLink.errored !== null);
    const destroyOwned = () => {
      for (const socket of this.#owned) socket.destroy();
    };
    // A connection that the transport is closing may still have the end of an upload to send, through another of these.
    const sending = this.#owned.find((socket) => socket !== this.#clientLink && isSendingLast(socket));
    if (sending === undefined) destroyOwned();
    else sending.once('close', destroyOwned);
    closeSocket(this.#socket);
    this.recording.close(this.#closure ?? { by: 'client', reason: 'closed the connection' });
  }

  #guardFor(origin: Origin): AddressGuard | undefined {
    if (this.local) return undefined;
    const { network } = this.services;
    const target = network.reverseTarget();
    const reverse = target && splitUrl(target.href)?.origin;
    if (reverse && sameOrigin(reverse, { ...origin, scheme: reverse.scheme })) return undefined;
    // Asked again, because the user may have changed the device's permission since it connected.
    const now = network.admit(this.clientAddress, this.stopped);
    const device = now instanceof Promise ? this.#device : now;
    return device?.reachesLoopback ? undefined : loopbackGuard;
  }

  /** With no proxy between them, the client would have seen this itself. */
  #originLeft({ reason, reset, goawayCode, unasked }: Retirement): void {
    this.recording.log(`The origin ${reason}`);
    this.endsBy('origin', reason);
    const { connection } = this;
    // Outside a tunnel, a request for another origin may be on its way, and would take these bytes for its response.
    const harmless = this.source !== 'proxy' || BARE_RESPONSE.test(unasked?.toString('latin1') ?? '');
    const farewell = { goawayCode, unasked: harmless ? unasked : undefined };
    if (!reset || connection?.state !== 'idle') connection?.closeWhenIdle(farewell);
    else connection.destroy(new TransferError('reset', 'origin', 'response head', reason));
  }
}
