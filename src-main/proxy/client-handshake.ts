import { TLSSocket } from 'node:tls';
import { errorCode } from '../../src-shared/failure.ts';
import { whenReady } from '../http/raw/dial.ts';
import type { Hijacked } from '../http/raw/message.ts';
import { carriedBy, rewound } from '../http/raw/sockets.ts';
import { TransferError, tlsReason } from '../http/raw/transfer-error.ts';
import type { ClientHello } from '../wire/client-hello.ts';
import type { ProxySession } from './session.ts';
import { describeLeg } from './tls-leg.ts';

export function certificateRejected(evidence: string): TransferError {
  const cause = `${evidence}: it does not trust Roundtrip's CA, or pins its certificate`;
  return new TransferError('certificate-rejected', 'client', 'TLS handshake', cause);
}

function explain(error: Error | undefined): TransferError {
  if (error === undefined || errorCode(error) === 'ECONNRESET' || errorCode(error) === 'EPIPE') {
    return certificateRejected('the client hung up when it saw the certificate');
  }
  const reason = tlsReason(error);
  if (/unknown ca|certificate|alert decrypt/.test(reason)) {
    return certificateRejected(`the client refused the certificate (${reason})`);
  }
  // OpenSSL clients send their TLS 1.3 alert unencrypted. It fails to decrypt here, and that reason would mislead.
  if (/decrypt|bad record mac|bad packet length/.test(reason)) {
    return certificateRejected('the client refused the certificate');
  }
  return new TransferError('tls', 'client', 'TLS handshake', reason, { cause: error });
}

/** Shakes hands with a client in the name of `host`, or of its SNI. `alpn` is the protocol to answer with. */
export async function answerHello(
  session: ProxySession,
  client: Hijacked,
  hello: ClientHello,
  host: string,
  alpn: string | undefined,
): Promise<TLSSocket> {
  const { network } = session.services;
  session.recording.setState('active', 'client-handshake');
  const secureContext = await network.leafFor(hello.servername?.toLowerCase() ?? host);
  if (client.socket.destroyed || client.socket.readableEnded) {
    throw new TransferError('closed', 'client', 'TLS handshake', 'the client left before it was answered');
  }
  const ALPNProtocols = alpn === undefined ? undefined : [alpn];
  const socket = new TLSSocket(rewound(client), { isServer: true, secureContext, ALPNProtocols });
  carriedBy(socket, client.socket);
  // Outside a tls.Server, Node reports an error after the handshake only under this name, and leaves the socket open.
  socket.on('_tlsError', (error: Error) => socket.destroy(error));
  if (network.keyLog !== undefined) socket.on('keylog', network.keyLog);
  session.secured(socket);
  await whenReady(socket, 'secure', session.stopped, explain);
  const clientTls = describeLeg(socket, 'client', hello.servername);
  session.recording.update({ clientTls, protocol: 'TLS' });
  session.recording.log(`TLS with the client: ${clientTls.version}, ${clientTls.alpn ?? 'no ALPN'}`);
  session.recording.setState('idle', 'request');
  return socket;
}
