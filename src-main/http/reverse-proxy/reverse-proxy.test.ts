import { expect, test } from 'vitest';
import { freePort } from '../../../e2e/support/free-port.ts';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { aborted, gate, newClient, recorded, startServer } from '../testing/library-peers.ts';

checkForLeaks();

async function proxied(backend, options = {}, path = '') {
  const { url } = await startServer(backend);
  const logs = [];
  const errorLog = (message) => logs.push(message);
  return { ...(await startServer(http.newSingleHostReverseProxy(url + path, { errorLog, ...options }))), logs };
}

test("the target's path and query go first, and a client cannot remove what the director sets", async () => {
  const backend = (w, r) => w.write(`${r.requestUri} ${r.header.get('X-User')}`);
  const { url } = await proxied(backend, { director: (r) => r.header.set('X-User', 'ada') }, '/base/?a=1');
  const response = await http.get(`${url}/x%2Fy?b=2`, { header: { Connection: 'X-User' } });
  expect(await response.body.text()).toBe('/base/x%2Fy?a=1&b=2 ada');
});

test('an event stream is passed on as it comes, and a client that leaves ends it', async () => {
  const left = gate();
  const { url, logs } = await proxied(async (w, r) => {
    await w.write('data: 1\n\n');
    await w.flush();
    left.resolve(await aborted(r.signal));
  });
  const { body } = await http.get(url);
  expect(String(await body.read())).toBe('data: 1\n\n');
  body.close();
  await left;
  expect(logs).toEqual([]);
});

test('trailers pass in both directions', async () => {
  const { url } = await proxied(async (w, r) => {
    await w.write(await r.body.text());
    w.header.set(`${http.TrailerPrefix}X-Echo`, r.trailer.get('X-A'));
  });
  const response = await http.post(url, 'a/b', 'hi', { trailer: { 'X-A': '1' } });
  expect([await response.body.text(), response.trailer.get('X-Echo')]).toEqual(['hi', '1']);
});

test('modifyResponse may replace the body, and what it throws goes to errorHandler', async () => {
  const { url } = await proxied((w) => w.write('short'), {
    async modifyResponse(response) {
      if (response.request.url.path === '/bad') throw new Error('refused');
      response.body = `${await response.body.text()} no more`;
    },
    errorHandler: (w, _r, error) => http.error(w, error.message, 500),
  });
  expect(await (await http.get(url)).body.text()).toBe('short no more');
  expect(await (await http.get(`${url}/bad`)).body.text()).toBe('refused\n');
});

test('a backend that is down gives a 502, and one that breaks off is not made to look whole', async () => {
  const port = await freePort();
  const down = await proxied(() => {}, { director: (r) => Object.assign(r.url, { host: `127.0.0.1:${port}` }) });
  expect([(await http.get(down.url)).status, down.logs]).toEqual([502, ['the backend failed GET "/"']]);
  const broken = await proxied((w) => w.flush().then(() => Promise.reject(http.ErrAbortHandler)));
  await expect((await http.get(broken.url)).body.text()).rejects.toMatchObject({ code: 'closed' });
});

test('an upgrade becomes a tunnel', async () => {
  const { url } = await proxied((w) => {
    const { socket } = w.hijack();
    socket.write('HTTP/1.1 101 Go\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\nready ');
    socket.pipe(socket);
  });
  const client = await newClient({}, { timeoutMs: 60_000 });
  const response = await client.get(url, { header: { Connection: 'Upgrade', Upgrade: 'echo' } });
  const peer = recorded(response.socket);
  peer.socket.end('ping');
  expect([response.status, await peer.closed]).toEqual([101, 'ready ping']);
  expect((await client.get(url, { header: { Connection: 'Upgrade', Upgrade: 'other' } })).status).toBe(502);
});
