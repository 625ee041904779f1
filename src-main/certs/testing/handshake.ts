import { once } from 'node:events';
import { createServer } from 'node:net';
import { type ConnectionOptions, connect, type SecureContext, TLSSocket } from 'node:tls';

/** Shakes hands over loopback with a server that has this context, and gives what the client saw. */
export async function handshake(secureContext: SecureContext, options: ConnectionOptions) {
  const server = createServer((socket) =>
    new TLSSocket(socket, { isServer: true, secureContext }).on('error', () => {}),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = connect({ ...options, host: '127.0.0.1', port: server.address().port });
  try {
    await once(client, 'secureConnect');
    return { certificate: client.getPeerX509Certificate(), protocol: client.getProtocol() };
  } finally {
    client.destroy();
    server.close();
  }
}
