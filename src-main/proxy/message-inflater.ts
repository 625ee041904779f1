import { promisify } from 'node:util';
import { constants, inflateRaw } from 'node:zlib';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import { NO_BYTES } from '../wire/syntax.ts';
import type { FramedMessage } from '../wire/websocket-frames.ts';

export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
const WINDOW_BYTES = 32 * 1024;
/** RFC 7692 §7.2.2: the sender strips the empty block that ends each message. */
const STRIPPED_TAIL = Buffer.of(0, 0, 0xff, 0xff);

const inflate = promisify(inflateRaw);

/**
 * Undoes `permessage-deflate` for one direction, on Node's thread pool, one message at a time and in order. The window
 * of earlier messages is always offered: a sender without context takeover simply never refers to it.
 */
export class MessageInflater {
  #window = NO_BYTES;

  /** Never rejects: what cannot be inflated is returned as it came, with the reason. */
  async inflate({ data, size }: FramedMessage): Promise<{ data: Buffer; note: string | null }> {
    try {
      if (size > data.length) throw new Error(`it is over ${MAX_MESSAGE_BYTES} bytes`);
      const inflated = await inflate(Buffer.concat([data, STRIPPED_TAIL]), {
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: MAX_MESSAGE_BYTES,
        ...(this.#window.length > 0 && { dictionary: this.#window }),
      });
      this.#window = Buffer.concat([this.#window, inflated.subarray(-WINDOW_BYTES)]).subarray(-WINDOW_BYTES);
      return { data: inflated, note: null };
    } catch (error) {
      // With a gap in it, the window would give later messages wrong content instead of an error.
      this.#window = NO_BYTES;
      const tooLarge = errorCode(error) === 'ERR_BUFFER_TOO_LARGE';
      const cause = tooLarge ? `it expands to over ${MAX_MESSAGE_BYTES} bytes` : messageOf(error);
      return { data, note: `Shown still compressed: ${cause}.` };
    }
  }
}
