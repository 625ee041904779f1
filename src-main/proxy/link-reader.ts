import type { Duplex } from 'node:stream';
import type { Hijacked } from '../http/raw/message.ts';

const READ_AHEAD_BYTES = 96 * 1024;

/** Looks at the first bytes of a connection, to hand it on whole once it is clear who should read it. */
export class LinkReader {
  readonly socket: Duplex;
  /** Called after bytes arrive, and when no more will. */
  onChange: (() => void) | undefined;
  #store: Buffer;
  #length: number;

  constructor({ socket, buffered }: Hijacked) {
    this.socket = socket;
    this.#store = buffered;
    this.#length = buffered.length;
    socket.on('data', this.#onData).on('end', this.#changed).on('close', this.#changed).resume();
  }

  get bytes(): Buffer {
    return this.#store.subarray(0, this.#length);
  }

  get ended(): boolean {
    return this.socket.readableEnded || this.socket.destroyed;
  }

  /** Resolves at the next change, or with false after `timeoutMs`. */
  more(timeoutMs?: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = timeoutMs === undefined ? undefined : setTimeout(resolve, timeoutMs, false);
      this.onChange = () => {
        clearTimeout(timer);
        resolve(true);
      };
    });
  }

  consume(count: number): void {
    this.#store = this.#store.subarray(count);
    this.#length -= count;
  }

  release(): Hijacked {
    const { socket } = this;
    socket.pause().off('data', this.#onData).off('end', this.#changed).off('close', this.#changed);
    return { socket, buffered: this.bytes };
  }

  readonly #onData = (bytes: Buffer): void => {
    const length = this.#length + bytes.length;
    if (this.#length === 0) this.#store = bytes;
    else {
      if (length > this.#store.length) this.#store = Buffer.concat([this.bytes], length * 2);
      bytes.copy(this.#store, this.#length);
    }
    this.#length = length;
    if (length >= READ_AHEAD_BYTES) this.socket.pause();
    this.#changed();
  };

  readonly #changed = (): void => this.onChange?.();
}
