import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer, type TlsOptions } from 'node:tls';
import { RequestHead } from '../../wire/head.ts';
import { MessageDecoder } from '../../wire/message-decoder.ts';

export interface Received {
  readonly head: RequestHead;
  readonly socket: Socket;
  /** All of the request so far, as Latin-1. */
  wire: string;
  /** Its body without chunk framing. */
  body: string;
}

export interface ByteOriginOptions {
  /** Called at the end of a request. What it gives is written as Latin-1. */
  answer?(request: Received): string | undefined;
  /** Called as soon as a head has come. */
  onHead?(request: Received): void;
  tls?: TlsOptions;
}

/** An HTTP/1.1 response with a length. */
export function response(status: string, body = '', ...fields: string[]): string {
  return [`HTTP/1.1 ${status}`, ...fields, `Content-Length: ${body.length}`, '', body].join('\r\n');
}

/** An origin on loopback that keeps the very bytes that it is sent. */
export async function startByteOrigin({
  answer = () => response('200 OK', 'ok'),
  onHead,
  tls,
}: ByteOriginOptions = {}) {
  const requests: Received[] = [];
  /** What each connection has sent, whether or not it is HTTP. */
  const connections: Array<{ socket: Socket; bytes: string }> = [];

  function serve(socket: Socket): void {
    const connection = { socket, bytes: '' };
    connections.push(connection);
    const decoder = new MessageDecoder('response');
    let current: Received | undefined;
    function step(): boolean {
      if (current === undefined) {
        const raw = decoder.nextHead();
        if (raw === undefined) return false;
        const head = new RequestHead(raw);
        current = { head, socket, wire: head.text, body: '' };
        requests.push(current);
        decoder.beginBody(head.framing, head.contentLength);
        onHead?.(current);
      }
      const piece = decoder.nextPiece();
      if (piece === null) {
        socket.write(answer(current) ?? '', 'latin1');
        current = undefined;
      } else if (piece !== undefined) {
        current.wire += piece.wire.toString('latin1');
        current.body += piece.data.toString('latin1');
      }
      return piece !== undefined;
    }
    socket.on('error', () => {});
    socket.on('data', (bytes) => {
      connection.bytes += bytes.toString('latin1');
      decoder.feed(bytes);
      try {
        while (step());
      } catch {
        socket.end(response('400 Bad Request'));
      }
    });
  }

  const server = tls === undefined ? createServer(serve) : createTlsServer(tls, serve);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    port,
    authority: `127.0.0.1:${port}`,
    url: `${tls === undefined ? 'http' : 'https'}://127.0.0.1:${port}`,
    requests,
    connections,
    async close() {
      for (const { socket } of connections) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
