import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import * as http from '../index.ts';
import { checkForLeaks } from '../testing/leak-check.ts';
import { aborted, gate, newClient, openSocket, startServer } from '../testing/library-peers.ts';

checkForLeaks();

describe.each([
  ['HTTP/1.1', false],
  ['HTTP/2.0', true],
])('on %s', (proto, secure) => {
  async function ask(handler, method = 'GET', init = {}) {
    const { url, logs, server } = await startServer(handler, { secure });
    const client = await newClient();
    return { logs, server, client, url, answer: client.do(http.newRequest(method, url, init)) };
  }

  test('a small body gets a length, a type and a date', async () => {
    const response = await (await ask((w, r) => w.write(`<p>${r.proto} ${r.host.split(':')[0]}`))).answer;
    expect(response.header.toJSON()).toEqual({
      'Content-Length': ['21'],
      'Content-Type': ['text/html; charset=utf-8'],
      Date: [expect.stringMatching(/GMT$/)],
    });
    expect([response.proto, await response.body.text()]).toEqual([proto, `<p>${proto} 127.0.0.1`]);
  });

  test('trailers go both ways, declared or not', async () => {
    const trailer = new http.Header({ 'X-Sent': [] });
    async function* body() {
      yield 'hi';
      trailer.set('X-Sent', 'late');
    }
    const handler = async (w, r) => {
      w.header.set('Trailer', 'X-Echo');
      await w.write(`${[...r.trailer.keys()]} ${await r.body.text()}`);
      w.header.set('X-Echo', r.trailer.get('X-Sent'));
      w.header.set(`${http.TrailerPrefix}x-more`, '2');
    };
    const response = await (await ask(handler, 'POST', { body: body(), trailer })).answer;
    expect(await response.body.text()).toBe('X-Sent hi');
    expect(response.trailer.toJSON()).toEqual({ 'X-Echo': ['late'], 'X-More': ['2'] });
  });

  test('both bodies flow at once', async () => {
    const heard = gate();
    async function* body() {
      yield 'ping';
      yield await heard;
    }
    const echo = async (w, r) => {
      for await (const data of r.body) await w.write(data).then(() => w.flush());
    };
    const response = await (await ask(echo, 'POST', { body: body() })).answer;
    heard.resolve(`after ${await response.body.read()}`);
    expect(await response.body.text()).toBe('after ping');
  });

  test.each([
    ['HEAD', 200],
    ['GET', 204],
    ['GET', 304],
  ])('%s with %i has no body, though the handler awaits a write', async (method, status) => {
    const handler = async (w) => {
      w.writeHeader(status);
      await w.write('body');
    };
    const response = await (await ask(handler, method)).answer;
    expect([response.status, await response.body.text()]).toEqual([status, '']);
  });

  test('the signal aborts when the handler returns, after which nothing can be written or read', async () => {
    const kept = gate();
    const { answer } = await ask((w, r) => kept.resolve({ w, r, before: r.signal.aborted }), 'POST', { body: 'hi' });
    await answer;
    const { w, r, before } = await kept;
    expect([before, r.signal.aborted]).toEqual([false, true]);
    w.write('not awaited');
    await expect(w.write('late')).rejects.toThrow('has ended');
    await expect(r.body.text()).rejects.toBe(http.ErrBodyReadAfterClose);
  });

  test('the signal aborts when the client goes away, and passing that on is not logged', async () => {
    const [entered, left] = [gate(), gate()];
    const controller = new AbortController();
    const handler = (_w, r) => {
      entered.resolve();
      return once(new EventTarget(), 'never', { signal: r.signal }).finally(left.resolve);
    };
    const { answer, logs, server } = await ask(handler, 'GET', { signal: controller.signal });
    await entered;
    controller.abort();
    await expect(answer).rejects.toBe(controller.signal.reason);
    await left;
    await server.shutdown();
    expect(logs).toEqual([]);
  });

  test.each([
    [new Error('a bug'), 1],
    [http.ErrAbortHandler, 0],
  ])('throwing "%s" cuts that response off and logs %i lines', async (thrown, lines) => {
    const handler = async (w, r) => {
      await w.write('part');
      await w.flush();
      if (r.method === 'POST') throw thrown;
    };
    const { answer, logs, client, url } = await ask(handler, 'POST');
    await expect(answer.then(({ body }) => body.text())).rejects.toThrow();
    expect(logs).toEqual(Array(lines).fill(['the handler of POST "/" threw', thrown]));
    expect(await (await client.get(url)).body.text()).toBe('part');
  });

  test('a client that does not read holds the handler back, and one that leaves ends it', async () => {
    const ended = gate();
    let writes = 0;
    const flood = async (w) => {
      for (; writes < 16_384; writes++) await w.write(Buffer.alloc(65_536));
    };
    const response = await (await ask((w) => flood(w).then(ended.resolve, ended.resolve))).answer;
    const counts = [];
    const stalled = () => counts.push(writes) > 1 && counts.at(-2) === writes;
    await expect.poll(stalled, { interval: 100 }).toBe(true);
    response.body.close();
    expect(await ended).toBeInstanceOf(Error);
    expect(writes).toBeLessThan(16_384);
  });

  test('a buffer may be filled again once it has been written', async () => {
    const handler = (w) => {
      const buffer = Buffer.from('a');
      w.write(buffer);
      w.write(buffer.fill('b'));
    };
    expect(await (await (await ask(handler)).answer).body.text()).toBe('ab');
  });

  test('a response that is shorter than declared fails for the client', async () => {
    const handler = (w) => {
      w.header.set('Content-Length', '5');
      w.write('hi');
    };
    await expect((await ask(handler)).answer.then(({ body }) => body.text())).rejects.toThrow();
  });
});

test('an endless handler for HEAD does not hold the process', async () => {
  const ended = gate();
  const endless = async (w, r) => {
    while (!r.signal.aborted) await w.write('tick').then(() => w.flush());
  };
  const { port } = await startServer((w, r) => endless(w, r).finally(ended.resolve));
  const peer = openSocket(port, 'HEAD / HTTP/1.1\r\nHost: a\r\n\r\n');
  await peer.until('200 OK');
  peer.socket.destroy();
  await ended;
});

test('100 Continue waits for the first read of the body', async () => {
  const [entered, reading] = [gate(), gate()];
  const { port } = await startServer(async (w, r) => {
    w.writeHeader(102);
    entered.resolve();
    await reading;
    await w.write(await r.body.text());
  });
  const peer = openSocket(port, 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\nExpect: 100-continue\r\n\r\n');
  expect(await peer.until('\r\n\r\n')).toBe('HTTP/1.1 102 Processing\r\n\r\n');
  reading.resolve();
  await peer.until('100 Continue\r\n\r\n');
  peer.send('data');
  await peer.until(/200 OK.*data$/s);
});

test('hijack hands over the bytes that were read ahead, and the server lets go of the connection', async () => {
  const late = gate();
  const { port, server } = await startServer((w) => {
    w.header.set('Upgrade', 'echo');
    w.writeHeader(101);
    const { socket, buffered } = w.hijack();
    socket.write(buffered);
    socket.on('data', (data) => socket.end(data));
    w.write('lost').catch(late.resolve);
  });
  const peer = openSocket(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\nearly ');
  await peer.until('early ');
  await server.shutdown();
  peer.send('later');
  expect(await peer.closed).toMatch(
    /^HTTP\/1.1 101 Switching Protocols\r\nUpgrade: echo\r\nDate: .*\r\n\r\nearly later$/,
  );
  expect(await late).toBe(http.ErrHijacked);
});

test('a FIN aborts the signal, and the response still goes out', async () => {
  const { port } = await startServer((w, r) => aborted(r.signal).then(() => w.write('goodbye')));
  const peer = openSocket(port, 'GET / HTTP/1.1\r\nHost: a\r\n\r\n');
  peer.socket.end();
  expect(await peer.closed).toMatch(/goodbye$/);
});
