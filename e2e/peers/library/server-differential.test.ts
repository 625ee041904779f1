import { beforeAll, describe, expect, test } from 'vitest';
import { Transport } from '../../../src-main/http/index.ts';
import { atEnd, checkForLeaks } from '../../../src-main/http/testing/leak-check.ts';
import { openSocket, startServer } from '../../../src-main/http/testing/library-peers.ts';
import { startGo } from '../../support/go.ts';
import { otherGo } from './go-version.ts';
import { handlerCases } from './handler-cases.ts';
import { handlers, servedFolder } from './handlers.ts';
import { protocolCases } from './protocol-cases.ts';
import { FIN } from './raw-requests.ts';
import { serverDifferences } from './server-differences.ts';

checkForLeaks();

const serverCases = { ...protocolCases, ...handlerCases };
/** Follows each case on its connection, to show whether that was kept. */
const LAST = 'GET /do?write=kept HTTP/1.1\r\nHost: a.test\r\nConnection: close\r\n\r\n';
const folder = servedFolder();
let goPort = 0;

beforeAll(async () => {
  goPort = (await startGo('e2e/peers/library/go', ['server', folder])).port;
});

/** Joins the chunks of each body, whose sizes are a matter of buffering. */
function joinChunks(text) {
  const [before, ...bodies] = text.split(/(?<=Transfer-Encoding: chunked\r\n\r\n)/);
  const joined = bodies.map((body) => {
    let rest = body;
    let data = '';
    for (let size = /^([1-9a-f][\da-f]*)\r\n/.exec(rest); size; size = /^([1-9a-f][\da-f]*)\r\n/.exec(rest)) {
      const end = size[0].length + Number.parseInt(size[1], 16);
      data += rest.slice(size[0].length, end);
      rest = rest.slice(end + 2);
    }
    return `<${data}>${rest}`;
  });
  return before + joined.join('');
}

/** Every byte that a server sends before it closes, but for dates, random boundaries and the words of an error. */
async function transcript(port, request) {
  const peer = openSocket(port, request.endsWith(FIN) ? request.replace(FIN, '') : request + LAST);
  if (request.endsWith(FIN)) peer.socket.end();
  return joinChunks(await peer.closed)
    .replace(/^Date: \w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT/gm, 'Date: (now)')
    .replace(/[\da-f]{60}/g, '(boundary)')
    .replace(/(HTTP\/1\.1 \d+).*(\r\nContent-Type: text\/plain; charset=utf-8\r\nConnection: close\r\n\r\n).*/, '$1$2')
    .replace(/^(HTTP\/1\.1 416 [\s\S]*?Content-Length: )\d+\r\n\r\n.*\n/, '$1(words)');
}

async function both(request) {
  const transport = new Transport();
  atEnd(() => transport.closeIdleConnections());
  const { port } = await startServer(handlers(folder, transport), { maxHeaderBytes: 8192 });
  const [theirs, ours] = await Promise.all([transcript(goPort, request), transcript(port, request)]);
  return { theirs, ours };
}

describe.skipIf(otherGo).each(Object.entries(serverCases))('our server answers as Go does: %s', (_group, cases) => {
  test.each(Object.entries(cases))('%s', async (_name, request) => {
    const { theirs, ours } = await both(request);
    expect(ours).toBe(theirs);
  });
});

test('a kept connection and a closed one can be told apart', async () => {
  expect((await both(serverCases.requestLines['a plain GET'])).ours).toMatch(/\r\n\r\nkept$/);
  expect((await both(serverCases.connections['Connection: close'])).ours).not.toContain('kept');
});

test.skipIf(otherGo).each(Object.entries(serverDifferences))(
  'unlike in Go 1.19, %s',
  async (_name, [request, inGo, inOurs]) => {
    const { theirs, ours } = await both(request);
    expect(ours).toMatch(inOurs);
    expect(ours).not.toMatch(inGo);
    expect(theirs).toMatch(inGo);
  },
);
