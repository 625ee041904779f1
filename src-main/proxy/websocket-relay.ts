import { randomBytes } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { SocketMessage } from '../../src-shared/exchange.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { fieldTokens } from '../../src-shared/field.ts';
import type { ExchangeRecording } from '../capture/recording.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import type { ResponseHead } from '../wire/head.ts';
import { encodeMessage, FrameDecoder, type FramedMessage } from '../wire/websocket-frames.ts';
import { MAX_MESSAGE_BYTES, MessageInflater } from './message-inflater.ts';
import type { Peer, Tap } from './splice.ts';

/** Past this many messages waiting to be inflated, their sender is held back. */
const MAX_WAITING_MESSAGES = 64;

interface Injection {
  readonly kind: 'text' | 'binary';
  readonly data: Uint8Array;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

class Direction {
  readonly decoder = new FrameDecoder(MAX_MESSAGE_BYTES);
  readonly inflater = new MessageInflater();
  /** The user's messages, waiting for the one that is passing to end. */
  readonly injections: Injection[] = [];
  sentClose = false;
}

/** Passes a WebSocket's frames on untouched, records its messages, and slips the user's own in between them. */
export class WebSocketRelay {
  readonly #exchange: ExchangeRecording;
  readonly #sockets: Readonly<Record<Peer, Duplex>>;
  readonly #pass: Tap;
  readonly #deflate: boolean;
  readonly #directions = { client: new Direction(), origin: new Direction() };
  #recorded: Promise<void> = Promise.resolve();
  #waiting = 0;

  /** `pass` sends and records bytes. */
  constructor(exchange: ExchangeRecording, head: ResponseHead, sockets: Record<Peer, Duplex>, pass: Tap) {
    this.#exchange = exchange;
    this.#sockets = sockets;
    this.#pass = pass;
    this.#deflate = fieldTokens(head.fields, 'sec-websocket-extensions').some((extension) =>
      /^permessage-deflate\s*(?:;|$)/.test(extension),
    );
  }

  get exchangeId(): number {
    return this.#exchange.id;
  }

  /** Whether both peers sent a close frame, after which it does not matter how the connection ends. */
  get closedInOrder(): boolean {
    return this.#directions.client.sentClose && this.#directions.origin.sentClose;
  }

  readonly tap: Tap = (from, bytes, send) => {
    const direction = this.#directions[from];
    let passed = 0;
    try {
      for (let at = 0; at < bytes.length; ) {
        const { used, message } = direction.decoder.decode(bytes.subarray(at));
        at += used;
        if (message !== undefined) this.#record(from, message, false);
        if (direction.injections.length > 0 && direction.decoder.betweenMessages) {
          this.#pass(from, bytes.subarray(passed, at), send);
          passed = at;
          this.#inject(from);
        }
      }
    } catch (error) {
      this.#pass(from, bytes.subarray(passed), send);
      throw new TransferError('malformed', from, 'tunnel', `WebSocket: ${messageOf(error)}`);
    }
    const backlog = passed < bytes.length ? this.#pass(from, bytes.subarray(passed), send) : undefined;
    return backlog ?? (this.#waiting > MAX_WAITING_MESSAGES ? this.#recorded : undefined);
  };

  /** Sends a message as if the other peer had. It goes uncompressed, which leaves both compression contexts alone. */
  send(to: Peer, kind: 'text' | 'binary', data: Uint8Array): Promise<void> {
    const from = to === 'client' ? 'origin' : 'client';
    const direction = this.#directions[from];
    return new Promise((resolve, reject) => {
      direction.injections.push({ kind, data, resolve, reject });
      if (direction.decoder.betweenMessages || !this.#sockets[to].writable) this.#inject(from);
    });
  }

  /** Call it once both connections have closed. It resolves when every message is recorded. */
  close(): Promise<void> {
    this.#inject('client');
    this.#inject('origin');
    return this.#recorded;
  }

  #inject(from: Peer): void {
    const direction = this.#directions[from];
    const target = this.#sockets[from === 'client' ? 'origin' : 'client'];
    for (const { kind, data, resolve, reject } of direction.injections.splice(0)) {
      if (direction.sentClose || !target.writable) {
        reject(new Error('the WebSocket has closed'));
        continue;
      }
      const frame = encodeMessage(kind, data, from === 'client' ? randomBytes(4) : undefined);
      this.#pass(from, frame, (bytes) => target.write(bytes));
      this.#record(from, { kind, data: Buffer.from(data), size: data.length, compressed: false }, true);
      resolve();
    }
  }

  #record(from: Peer, framed: FramedMessage, injected: boolean): void {
    const { kind, data, size, compressed } = framed;
    const direction = this.#directions[from];
    if (kind === 'close') direction.sentClose = true;
    let note = size > data.length ? `Only the first ${data.length} of its ${size} bytes are listed.` : null;
    if (compressed && !this.#deflate) note = 'Shown as sent: it uses an extension other than permessage-deflate.';
    const message: SocketMessage = { from, kind, data, injected, note, at: performance.timeOrigin + performance.now() };
    const deflated = compressed && this.#deflate;
    if (!deflated && this.#waiting === 0) {
      this.#exchange.message(message);
      return;
    }
    this.#waiting++;
    this.#recorded = this.#recorded.then(async () => {
      this.#exchange.message(deflated ? { ...message, ...(await direction.inflater.inflate(framed)) } : message);
      await this.#exchange.backlog();
      this.#waiting--;
    });
  }
}
