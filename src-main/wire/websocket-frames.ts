// WebSocket framing (RFC 6455 §5).
import { WireError } from './syntax.ts';

const KINDS = { 1: 'text', 2: 'binary', 8: 'close', 9: 'ping', 10: 'pong' } as const;
type Opcode = keyof typeof KINDS;

export interface FramedMessage {
  readonly kind: (typeof KINDS)[Opcode];
  /** Unmasked and joined, up to the decoder's limit. */
  readonly data: Buffer;
  /** Its size on the wire, which is more than `data.length` past that limit. */
  readonly size: number;
  /** RSV1 was set on its first frame. */
  readonly compressed: boolean;
}

class Assembly {
  readonly opcode: Opcode;
  readonly compressed: boolean;
  data = Buffer.alloc(0);
  kept = 0;
  size = 0;

  constructor(opcode: Opcode, compressed: boolean) {
    this.opcode = opcode;
    this.compressed = compressed;
  }

  /** Copies `bytes` in, and gives the copy. Doubling keeps the work linear however small the fragments are. */
  append(bytes: Buffer): Buffer {
    const end = this.kept + bytes.length;
    if (end > this.data.length) {
      const grown = Buffer.allocUnsafe(Math.max(end, this.data.length * 2));
      this.data.copy(grown, 0, 0, this.kept);
      this.data = grown;
    }
    bytes.copy(this.data, this.kept);
    const copy = this.data.subarray(this.kept, end);
    this.kept = end;
    return copy;
  }
}

function applyMask(bytes: Buffer, mask: Buffer, offset: number): void {
  for (let at = 0; at < bytes.length; at++) bytes[at] = (bytes[at] ?? 0) ^ (mask[(offset + at) & 3] ?? 0);
}

/** Reads the messages of one direction from its bytes, which it never changes. */
export class FrameDecoder {
  readonly #maxMessageBytes: number;
  readonly #header = Buffer.alloc(14);
  #headerBytes = 0;
  #frame: { assembly: Assembly; final: boolean; mask: Buffer | undefined; length: number; read: number } | undefined;
  #fragmented: Assembly | undefined;

  constructor(maxMessageBytes: number) {
    this.#maxMessageBytes = maxMessageBytes;
  }

  /** Whether another message could be put into the stream here. */
  get betweenMessages(): boolean {
    return this.#headerBytes === 0 && this.#frame === undefined && this.#fragmented === undefined;
  }

  /** Reads `input` up to the end of one frame at most. Throws a `WireError` at a frame that no extension can explain. */
  decode(input: Buffer): { used: number; message: FramedMessage | undefined } {
    let used = 0;
    while (this.#frame === undefined) {
      if (used === input.length) return { used, message: undefined };
      this.#header[this.#headerBytes++] = input[used++] ?? 0;
      this.#readHeader();
    }
    const frame = this.#frame;
    const { assembly } = frame;
    const payload = input.subarray(used, used + frame.length - frame.read);
    const copy = assembly.append(payload.subarray(0, Math.max(this.#maxMessageBytes, 125) - assembly.kept));
    if (frame.mask !== undefined) applyMask(copy, frame.mask, frame.read % 4);
    frame.read += payload.length;
    assembly.size += payload.length;
    used += payload.length;
    if (frame.read < frame.length) return { used, message: undefined };
    this.#frame = undefined;
    if (!frame.final) return { used, message: undefined };
    if (assembly === this.#fragmented) this.#fragmented = undefined;
    const { opcode, size, compressed } = assembly;
    return { used, message: { kind: KINDS[opcode], data: assembly.data.subarray(0, assembly.kept), size, compressed } };
  }

  #readHeader(): void {
    const header = this.#header;
    const [first = 0, second = 0] = header;
    const short = second & 0x7f;
    const maskAt = short === 127 ? 10 : short === 126 ? 4 : 2;
    const masked = second >= 0x80;
    if (this.#headerBytes < maskAt + (masked ? 4 : 0)) return;
    const length = short === 127 ? Number(header.readBigUInt64BE(2)) : short === 126 ? header.readUInt16BE(2) : short;
    if (!Number.isSafeInteger(length)) throw new WireError('a frame is too long');
    const final = first >= 0x80;
    const assembly = this.#assemblyFor(first & 0x0f, final, length, (first & 0x40) !== 0);
    this.#headerBytes = 0;
    this.#frame = { assembly, final, length, read: 0, mask: masked ? header.subarray(maskAt, maskAt + 4) : undefined };
  }

  #assemblyFor(opcode: number, final: boolean, length: number, compressed: boolean): Assembly {
    if (opcode === 0) {
      if (this.#fragmented === undefined) throw new WireError('a continuation frame continues no message');
      return this.#fragmented;
    }
    if (!(opcode in KINDS)) throw new WireError(`a frame has the reserved opcode ${opcode}`);
    const assembly = new Assembly(opcode as Opcode, compressed);
    if (opcode >= 8) {
      if (!final || length > 125) throw new WireError('a control frame is fragmented or over 125 bytes');
    } else if (this.#fragmented !== undefined) throw new WireError('a message starts inside another');
    else if (!final) this.#fragmented = assembly;
    return assembly;
  }
}

/** One whole, uncompressed message. A frame to a server needs a four-byte `mask`. */
export function encodeMessage(kind: 'text' | 'binary', data: Uint8Array, mask: Buffer | undefined): Buffer {
  const lengthBytes = data.length < 126 ? 0 : data.length < 65536 ? 2 : 8;
  const header = Buffer.alloc(2 + lengthBytes);
  header[0] = kind === 'text' ? 0x81 : 0x82;
  header[1] = (mask === undefined ? 0 : 0x80) | (lengthBytes === 0 ? data.length : lengthBytes === 2 ? 126 : 127);
  if (lengthBytes === 2) header.writeUInt16BE(data.length, 2);
  if (lengthBytes === 8) header.writeBigUInt64BE(BigInt(data.length), 2);
  if (mask === undefined) return Buffer.concat([header, data]);
  const frame = Buffer.concat([header, mask, data]);
  applyMask(frame.subarray(header.length + 4), mask, 0);
  return frame;
}
