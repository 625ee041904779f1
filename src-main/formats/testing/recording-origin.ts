import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

/** As Node's own parser read it. Text is Latin-1. */
export interface Received {
  line: string;
  fields: string[][];
  body: string;
  trailers: string[][];
}

const pairs = (list: string[]) => list.flatMap((name, at) => (at % 2 === 0 ? [[name, list[at + 1] ?? '']] : []));

/** A loopback origin that answers 200 and keeps what it was sent. */
export async function startRecordingOrigin() {
  const received: Received[] = [];
  const server = createServer({ requireHostHeader: false }, async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString('latin1');
    const line = `${request.method} ${request.url} HTTP/${request.httpVersion}`;
    received.push({ line, fields: pairs(request.rawHeaders), body, trailers: pairs(request.rawTrailers) });
    response.writeHead(200, { Connection: 'close', 'Content-Length': 0 }).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    authority: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** What has come since the last call. */
    take: () => received.splice(0),
    close: () => void server.close(),
  };
}
