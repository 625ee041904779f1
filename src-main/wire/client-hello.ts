/** What a TLS client asks for before anything is encrypted. */
export interface ClientHello {
  readonly servername: string | undefined;
  readonly alpn: readonly string[];
}

export const HANDSHAKE_RECORD = 0x16;
const MAX_RECORDS = 256;
const MAX_HELLO_BYTES = 64 * 1024;
const SERVER_NAME = 0;
const ALPN = 16;

/** Reads a ClientHello (RFC 8446 §4.1.2), also one that is spread over records, from the first bytes of a connection. */
export function readClientHello(bytes: Buffer): ClientHello | 'incomplete' | 'invalid' {
  const fragments: Buffer[] = [];
  let have = 0;
  let need: number | undefined;
  for (let at = 0; need === undefined || have < need; ) {
    if (fragments.length === MAX_RECORDS || (bytes[at] ?? HANDSHAKE_RECORD) !== HANDSHAKE_RECORD) return 'invalid';
    if ((bytes[at + 1] ?? 3) !== 3) return 'invalid';
    if (bytes.length < at + 5) return 'incomplete';
    const end = at + 5 + bytes.readUInt16BE(at + 3);
    if (end - at > 5 + 16384) return 'invalid';
    if (bytes.length < end) return 'incomplete';
    fragments.push(bytes.subarray(at + 5, end));
    have += end - at - 5;
    at = end;
    if (need === undefined && have >= 4) {
      const header = Buffer.concat(fragments, 4);
      need = 4 + header.readUIntBE(1, 3);
      if (header[0] !== 1 || need > MAX_HELLO_BYTES) return 'invalid';
    }
  }
  try {
    return readExtensions(new Vectors(Buffer.concat(fragments, need).subarray(4)));
  } catch (error) {
    if (error instanceof RangeError) return 'invalid';
    throw error;
  }
}

function readExtensions(hello: Vectors): ClientHello {
  hello.fixed(2 + 32);
  // The session id, the cipher suites and the compression methods.
  for (const width of [1, 2, 1]) hello.vector(width);
  let servername: string | undefined;
  const alpn: string[] = [];
  for (const extensions = hello.empty ? hello : hello.vector(2); !extensions.empty; ) {
    const type = extensions.fixed(2).readUInt16BE();
    const extension = extensions.vector(2);
    if (type === SERVER_NAME) {
      const names = extension.vector(2);
      names.fixed(1);
      const name = names.vector(2).text();
      if (/^[\w.:-]{1,253}$/.test(name)) servername = name;
    } else if (type === ALPN) {
      for (const protocols = extension.vector(2); !protocols.empty; ) alpn.push(protocols.vector(1).text());
    }
  }
  return { servername, alpn: alpn.filter((protocol) => /^[\x21-\x7e]+$/.test(protocol)) };
}

/** Reads TLS's length-prefixed vectors, and throws a `RangeError` past the end. */
class Vectors {
  #bytes: Buffer;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get empty(): boolean {
    return this.#bytes.length === 0;
  }

  fixed(length: number): Buffer {
    if (length > this.#bytes.length) throw new RangeError('a vector runs past its end');
    const taken = this.#bytes.subarray(0, length);
    this.#bytes = this.#bytes.subarray(length);
    return taken;
  }

  vector(lengthWidth: number): Vectors {
    return new Vectors(this.fixed(this.fixed(lengthWidth).readUIntBE(0, lengthWidth)));
  }

  text(): string {
    return this.#bytes.toString('latin1');
  }
}
