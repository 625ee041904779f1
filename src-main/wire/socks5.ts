// The server's side of SOCKS5 (RFC 1928) and its user name and password step (RFC 1929). Each reader takes the bytes so
// far, and gives undefined until its message is whole.
import { WireError } from './syntax.ts';

export const SOCKS_VERSION = 5;
export const METHOD = { none: 0, password: 2, unacceptable: 0xff } as const;
export const REPLY = {
  succeeded: 0,
  failure: 1,
  forbidden: 2,
  commandNotSupported: 7,
  addressNotSupported: 8,
} as const;
export const CONNECT_COMMAND = 1;

export interface SocksMessage {
  /** The bytes that it took. */
  readonly length: number;
}

function expectVersion(bytes: Buffer, version: number): void {
  if (bytes.length > 0 && bytes[0] !== version)
    throw new WireError(`SOCKS: expected version ${version}, got ${bytes[0]}`);
}

export function readGreeting(bytes: Buffer): (SocksMessage & { methods: number[] }) | undefined {
  expectVersion(bytes, SOCKS_VERSION);
  const length = 2 + (bytes[1] ?? 0);
  return bytes.length < length ? undefined : { length, methods: [...bytes.subarray(2, length)] };
}

export function readCredentials(bytes: Buffer): SocksMessage | undefined {
  expectVersion(bytes, 1);
  const passwordAt = 2 + (bytes[1] ?? 0);
  const length = passwordAt + 1 + (bytes[passwordAt] ?? 0);
  return bytes.length < length ? undefined : { length };
}

/** A request with an unknown type of address has no `authority`, and no length that can be told beyond that type. */
export function readRequest(bytes: Buffer): (SocksMessage & { command: number; authority?: string }) | undefined {
  expectVersion(bytes, SOCKS_VERSION);
  if (bytes.length < 5) return undefined;
  const type = bytes.readUInt8(3);
  const addressBytes = type === 1 ? 4 : type === 4 ? 16 : type === 3 ? 1 + bytes.readUInt8(4) : undefined;
  if (addressBytes === undefined) return { length: 4, command: bytes.readUInt8(1) };
  const length = 4 + addressBytes + 2;
  if (bytes.length < length) return undefined;
  const address = bytes.subarray(4, length - 2);
  let host = type === 1 ? address.join('.') : address.toString('latin1', 1);
  if (type === 4) host = new URL(`http://[${address.toString('hex').replace(/.{4}(?!$)/g, '$&:')}]`).hostname;
  else if (host.includes(':') && !host.startsWith('[')) host = `[${host}]`;
  return { length, command: bytes.readUInt8(1), authority: `${host}:${bytes.readUInt16BE(length - 2)}` };
}

export function methodChoice(method: number): Buffer {
  return Buffer.of(SOCKS_VERSION, method);
}

export const CREDENTIALS_ACCEPTED: Buffer = Buffer.of(1, 0);

/** The bound address is left as 0.0.0.0:0, which clients do not use for CONNECT. */
export function reply(code: number): Buffer {
  return Buffer.of(SOCKS_VERSION, code, 0, 1, 0, 0, 0, 0, 0, 0);
}
