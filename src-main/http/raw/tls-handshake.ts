import { isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import {
  type ConnectionOptions,
  checkServerIdentity,
  connect,
  type DetailedPeerCertificate,
  type TLSSocket,
} from 'node:tls';
import { errorCode, type FailureSide } from '../../../src-shared/failure.ts';
import { type DialOptions, whenReady } from './dial.ts';
import { carriedBy } from './sockets.ts';
import { TransferError, tlsReason } from './transfer-error.ts';

export interface HandshakeOptions extends DialOptions {
  /** Trust, the client certificate, `ALPNProtocols`, and `servername` where it is not the host ('' sends none). */
  readonly tls?: ConnectionOptions | undefined;
  readonly keyLog?: ((line: Buffer) => void) | undefined;
}

const verified = new WeakMap<TLSSocket, DetailedPeerCertificate>();

/** The server's certificate with its issuers. Reading them costs a tenth of a handshake, and verifying has done it. */
export function peerChain(socket: TLSSocket): DetailedPeerCertificate {
  const certificate = verified.get(socket) ?? socket.getPeerCertificate(true);
  verified.delete(socket);
  return certificate;
}

function explain(socket: TLSSocket, error: Error | undefined, side: FailureSide): TransferError {
  const details = { cause: error };
  if (error === undefined || errorCode(error) === 'ECONNRESET') {
    return new TransferError('tls', side, 'TLS handshake', 'the connection closed during the handshake', details);
  }
  if (socket.authorizationError) {
    // Node 24 appends advice about a flag of its own.
    const cause = error.message.replace(/; if the root CA.*/s, '');
    return new TransferError('certificate', side, 'TLS handshake', cause, details);
  }
  const reason = tlsReason(error);
  const cause = reason === 'wrong version number' ? `it did not answer with TLS (${reason})` : reason;
  return new TransferError('tls', side, 'TLS handshake', cause, details);
}

/** Shakes hands as a client on an open connection, which is destroyed if that fails. */
export async function handshake(carrier: Duplex, host: string, options: HandshakeOptions): Promise<TLSSocket> {
  const { cancelled, trace, keyLog, tls, side = 'origin' } = options;
  const bareHost = host.replace(/%.*/, '');
  const name = tls?.servername ?? (isIP(bareHost) === 0 ? host.replace(/\.$/, '') : '');
  trace?.mark('tlsStart');
  let socket: TLSSocket;
  try {
    socket = connect({
      checkServerIdentity(_, certificate) {
        verified.set(socket, certificate as DetailedPeerCertificate);
        return checkServerIdentity(name || bareHost, certificate);
      },
      ...tls,
      socket: carrier,
      host,
      // RFC 6066 §3 allows no address here.
      servername: isIP(name) === 0 ? name : '',
    });
  } catch (error) {
    carrier.destroy();
    throw error;
  }
  socket.allowHalfOpen = true;
  carriedBy(socket, carrier);
  if (keyLog !== undefined) socket.on('keylog', keyLog);
  await whenReady(socket, 'secureConnect', cancelled, (error) => explain(socket, error, side));
  // Node reports a fatal alert after the handshake as an error, and leaves the socket open.
  socket.once('error', (error) => socket.destroy(error));
  trace?.mark('tlsEnd');
  return socket;
}
