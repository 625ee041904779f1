import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { listening } from '../http/raw/testing/scripted-peer.ts';
import { eventually, startProxy, startRig } from './testing/test-proxy.ts';

async function upgraded(protocol = 'websocket', fields = '') {
  const rig = await startRig();
  const { client, upstream } = await rig.begin('GET /', `Connection: Upgrade\r\nUpgrade: ${protocol}\r\n`);
  upstream.send(`HTTP/1.1 101 Go\r\nUpgrade: ${protocol}\r\n${fields}\r\n`);
  await client.head();
  const [session] = rig.server.sessions;
  return { rig, client, upstream, session, exchange: rig.recorder.exchanges[0] };
}

const listed = ({ messages }) => messages.map(({ from, kind, data }) => `${from} ${kind} ${data}`);

test('messages with compression, context takeover and fragments are listed inflated, around one that is injected', async () => {
  const proxy = await startProxy();
  const server = createServer();
  const perMessageDeflate = { threshold: 0 };
  new WebSocketServer({ server, perMessageDeflate }).on('connection', (peer) => {
    peer.on('message', (data) => peer.send(`echo ${data}`));
  });
  const { socket } = await proxy.tunnel(`127.0.0.1:${await listening(server)}`);
  const client = new WebSocket('ws://localhost/', {
    perMessageDeflate,
    createConnection: () => socket.removeAllListeners('data'),
  });
  onTestFinished(() => client.terminate());
  await once(client, 'open');
  const next = async () => String((await once(client, 'message'))[0]);

  client.send('the same words');
  expect(await next()).toBe('echo the same words');
  await [...proxy.server.sessions][0].webSocket.send('origin', 'text', Buffer.from('mine'));
  expect(await next()).toBe('echo mine');
  client.send('the same ', { fin: false });
  client.send('words');
  expect(await next()).toBe('echo the same words');
  client.close(1000);

  const exchange = await proxy.finished();
  expect(listed(exchange)).toEqual([
    ...['the same words', 'mine', 'the same words'].flatMap((text) => [
      `client text ${text}`,
      `origin text echo ${text}`,
    ]),
    'client close \x03\xe8',
    'origin close \x03\xe8',
  ]);
  expect(exchange.messages.map(({ injected }) => injected).indexOf(true)).toBe(2);
  expect(exchange.response.wire).not.toContain('echo the same words'.repeat(2));
  expect([exchange.failure, proxy.recorder.sessions[0].protocol]).toEqual([undefined, 'WebSocket']);
});

test('a message of ours waits for the end of the one that is passing', async () => {
  const { client, upstream, session, exchange } = await upgraded();
  upstream.send('\x01\x01a\x89\x00\x80\x02b');
  expect(await client.take(8)).toBe('\x01\x01a\x89\x00\x80\x02b');
  const sent = session.webSocket.send('client', 'binary', Buffer.from('mine'));
  upstream.send('c\x81\x01d');
  expect(await client.take(10)).toBe('c\x82\x04mine\x81\x01d');
  await sent;
  expect(listed(exchange)).toEqual(['origin ping ', 'origin text abc', 'origin binary mine', 'origin text d']);
});

test('a message that cannot be inflated is still forwarded, and listed as bytes', async () => {
  const { client, upstream, exchange } = await upgraded(
    'websocket',
    'Sec-WebSocket-Extensions: permessage-deflate\r\n',
  );
  upstream.send('\xc1\x02\xff\xff');
  expect(await client.take(4)).toBe('\xc1\x02\xff\xff');
  await eventually(() =>
    expect(exchange.messages).toMatchObject([{ data: '\xff\xff', note: expect.stringContaining('still compressed') }]),
  );
});

test('a bad frame is passed on, and ends the session with its cause', async () => {
  const { rig, client, upstream, session } = await upgraded();
  client.send('\x83\x00');
  expect([await upstream.rest(), await client.rest()]).toEqual(['\x83\x00', '']);
  expect((await rig.finished()).failure).toMatchObject({
    side: 'client',
    cause: 'WebSocket: a frame has the reserved opcode 3',
  });
  await expect(session.webSocket.send('client', 'text', Buffer.from('late'))).rejects.toThrow('has closed');
});

test('another protocol is passed on unparsed, until the user closes its session', async () => {
  const { rig, client, upstream, session } = await upgraded('tcp');
  client.send('\x83\x00');
  expect(await upstream.take(2)).toBe('\x83\x00');
  expect(rig.recorder.sessions[0]).toMatchObject({ state: 'hijacked', waitingFor: 'tunnel' });
  session.stop('user', 'closed from its lane');
  await Promise.all([client.rest(), upstream.rest()]);
  expect([(await rig.closed()).closure.by, (await rig.finished()).request.data]).toEqual(['user', '\x83\x00']);
});
