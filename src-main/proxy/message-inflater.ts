import { promisify } from 'node:util';
import { constants, type InflateRaw, inflateRaw, type ZlibOptions } from 'node:zlib';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import { joined, NO_BYTES } from '../wire/syntax.ts';
import type { FramedMessage } from '../wire/websocket-frames.ts';

export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
const MAX_STREAMS = 256;
const WINDOW_BYTES = 32 * 1024;
/** RFC 7692 §7.2.2: the sender strips the empty block that ends each message. */
const STRIPPED_TAIL = Buffer.of(0, 0, 0xff, 0xff);

/** With `info`, Node gives the engine beside the result, which its types do not know. */
const inflate = promisify(inflateRaw) as unknown as (
  input: Buffer,
  options: ZlibOptions,
) => Promise<{ buffer: Buffer; engine: InflateRaw }>;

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
      return { data: await this.#inflateStreams(Buffer.concat([data, STRIPPED_TAIL])), note: null };
    } catch (error) {
      // With a gap in it, the window would give later messages wrong content instead of an error.
      this.#window = NO_BYTES;
      const tooLarge = errorCode(error) === 'ERR_BUFFER_TOO_LARGE';
      const cause = tooLarge ? `it expands to over ${MAX_MESSAGE_BYTES} bytes` : messageOf(error);
      return { data, note: `Shown still compressed: ${cause}.` };
    }
  }

  /** RFC 7692 §7.2.1: more blocks may follow one that is marked final, which is where zlib stops. */
  async #inflateStreams(input: Buffer): Promise<Buffer> {
    const parts: Buffer[] = [];
    let room = MAX_MESSAGE_BYTES;
    // What is left in the end is at most the empty block.
    for (let rest = input; rest.length > STRIPPED_TAIL.length + 1; ) {
      if (parts.length === MAX_STREAMS) throw new Error(`it has over ${MAX_STREAMS} final blocks`);
      const { buffer, engine } = await inflate(rest, {
        info: true,
        finishFlush: constants.Z_SYNC_FLUSH,
        maxOutputLength: Math.max(room, 1),
        ...(this.#window.length > 0 && { dictionary: this.#window }),
      });
      this.#window = Buffer.concat([this.#window, buffer.subarray(-WINDOW_BYTES)]).subarray(-WINDOW_BYTES);
      parts.push(buffer);
      room -= buffer.length;
      rest = rest.subarray(engine.bytesWritten);
    }
    return joined(parts);
  }
}
