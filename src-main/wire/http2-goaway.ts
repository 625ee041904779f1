const FRAME_HEADER_BYTES = 9;
const GOAWAY = 7;
/** The last stream's id, the error code, and the start of any text. */
const KEPT_BYTES = 8 + 200;

export interface Goaway {
  readonly code: number;
  readonly text: string;
}

/** Follows the frames of one direction of HTTP/2 (RFC 9113 §4.1), only to find its GOAWAY frames. */
export class GoawayFinder {
  readonly #frame = Buffer.alloc(FRAME_HEADER_BYTES + KEPT_BYTES);
  #have = 0;
  #want = FRAME_HEADER_BYTES;
  #skip: number;

  /** `prefaceBytes` come before the first frame. */
  constructor(prefaceBytes: number) {
    this.#skip = prefaceBytes;
  }

  /** The last GOAWAY that these bytes complete. */
  scan(bytes: Buffer): Goaway | undefined {
    const frame = this.#frame;
    let found: Goaway | undefined;
    let at = this.#skip;
    while (at < bytes.length) {
      frame[this.#have++] = bytes[at++] ?? 0;
      if (this.#have < this.#want) continue;
      const end = FRAME_HEADER_BYTES + frame.readUIntBE(0, 3);
      if (frame[3] === GOAWAY && end >= FRAME_HEADER_BYTES + 8) {
        this.#want = Math.min(end, frame.length);
        if (this.#have < this.#want) continue;
        found = { code: frame.readUInt32BE(13), text: frame.toString('latin1', 17, this.#have) };
      }
      at += end - this.#have;
      this.#have = 0;
      this.#want = FRAME_HEADER_BYTES;
    }
    this.#skip = at - bytes.length;
    return found;
  }
}
