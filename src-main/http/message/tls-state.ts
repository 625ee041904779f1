import type { X509Certificate } from 'node:crypto';
import type { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';

/** What a TLS handshake settled. */
export interface TlsState {
  /** Such as `TLSv1.3`. */
  readonly version: string;
  readonly cipherSuite: string;
  /** The name that the client asked for, or an empty string. */
  readonly serverName: string;
  /** The protocol chosen by ALPN, or an empty string. */
  readonly negotiatedProtocol: string;
  readonly peerCertificate: X509Certificate | undefined;
}

export function tlsStateOf(socket: Duplex): TlsState | undefined {
  if (!(socket instanceof TLSSocket)) return undefined;
  return {
    version: socket.getProtocol() ?? '',
    cipherSuite: socket.getCipher()?.standardName ?? '',
    serverName: Reflect.get(socket, 'servername') || '',
    negotiatedProtocol: socket.alpnProtocol || '',
    peerCertificate: socket.getPeerX509Certificate(),
  };
}
