import { describe, expect, test } from 'vitest';
import { lastChunkPiece, plainPiece, trailersPiece } from '../../wire/body-piece.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { newRequest, Response } from '../index.ts';
import { bodyOf, NO_BODY } from '../raw/body.ts';
import { Latch } from '../raw/latch.ts';
import { asRawRoundTripper, asRoundTripper } from './bridge.ts';

const REQUEST =
  'POST /a/../%zz|?q HTTP/1.1\r\nhOsT:  a.test\r\nx-b:1\r\nPragma: no-cache\r\nX-B: 2\r\ntransfer-encoding: Chunked\r\n\r\n';
const RESPONSE =
  'HTTP/1.1 200 Fine\r\nset-cookie: a=1\r\nConnection: close\r\nset-cookie:b=2\r\ncontent-length: 02\r\n\r\n';
const CHUNKS = '02;x=y\r\nhi\r\n0\r\nx-t: 1\r\n\r\n';

function spied(...pieces) {
  const body = { ...bodyOf(...pieces), cancelled: false };
  return Object.assign(body, { cancel: () => Object.assign(body, { cancelled: true }) });
}

const chunks = () =>
  spied({ wire: Buffer.from('02;x=y\r\nhi\r\n'), data: Buffer.from('hi') }, lastChunkPiece([['x-t', '1']]));

async function wireOf({ head, body }) {
  let text = head.text;
  for (let piece = await body.read(); piece !== null; piece = await body.read()) {
    text += piece.wire.toString('latin1') + (head.multiplexed ? (piece.trailers ?? '') : '');
  }
  return text;
}

/** Runs one exchange through `wrapper`, and gives the bytes that reached the origin and the client. */
async function through(
  wrapper,
  { request = REQUEST, body = chunks(), response = RESPONSE, answer = spied(plainPiece(Buffer.from('ok'))) } = {},
) {
  const seen = { answer, cancelled: new Latch() };
  const origin = {
    async roundTrip(raw) {
      Object.assign(seen, { raw, sent: await wireOf(raw) });
      return { head: new ResponseHead(response), body: answer };
    },
  };
  const next = asRoundTripper(origin, (raw) => ({ ...raw, session: 'adopted' }));
  const given = { head: new RequestHead(request), body, cancelled: seen.cancelled, session: 'own' };
  const result = await asRawRoundTripper({ roundTrip: (r) => wrapper(r, next) }).roundTrip({
    ...given,
    origin: { scheme: 'http', host: 'a.test', port: 80 },
  });
  return Object.assign(seen, { result, received: await wireOf(result) });
}

const onRequest = (change) => async (r, next) => {
  await change(r);
  return next.roundTrip(r);
};
const onResponse = (change) => async (r, next) => {
  const response = await next.roundTrip(r);
  await change(response);
  return response;
};

test.each([
  ['passes them on', (r, next) => next.roundTrip(r)],
  ['clones the request', (r, next) => next.roundTrip(r.clone({ signal: new AbortController().signal }))],
  [
    'reads the request',
    onRequest(async (r) => expect([r.header.values('X-B'), await r.body.text()]).toEqual([['1', '2'], 'hi'])),
  ],
  ['reads a part of the request', onRequest((r) => r.body.read())],
  ['reads the response', onResponse(async (r) => expect([r.cookies().length, await r.body.text()]).toEqual([2, 'ok']))],
  ['puts the same content back', onRequest(async (r) => Object.assign(r, { body: await r.body.text() }))],
])('both messages keep every byte when a wrapper %s', async (_what, wrapper) => {
  const { sent, received, raw } = await through(wrapper);
  expect([sent, received, raw.session]).toEqual([REQUEST + CHUNKS, `${RESPONSE}ok`, 'own']);
});

describe('an edit changes only its own bytes', () => {
  test.each([
    [
      (r) => r.header.set('X-B', 'new\r\nX-Evil: 1'),
      REQUEST.replace('x-b:1', 'x-b:new  X-Evil: 1').replace('X-B: 2\r\n', ''),
    ],
    [(r) => r.header.add('X-B', '3'), REQUEST.replace('\r\n\r\n', '\r\nX-B: 3\r\n\r\n')],
    [(r) => r.header.delete('pragma'), REQUEST.replace('Pragma: no-cache\r\n', '')],
    [(r) => Object.assign(r, { method: 'PUT' }), REQUEST.replace('POST', 'PUT')],
    [(r) => Object.assign(r, { host: 'b.test' }), REQUEST.replace('a.test', 'b.test')],
    [
      (r) => Object.assign(r, { url: 'https://b.test:81/b' }),
      REQUEST.replace('a.test', 'b.test:81').replace('/a/../%zz|?q', '/b'),
    ],
  ])('of the request: %s', async (change, head) => {
    expect((await through(onRequest(change))).sent).toBe(head + CHUNKS);
  });

  test.each([
    [(r) => Object.assign(r, { status: 404 }), `${RESPONSE.replace('200 Fine', '404 Not Found')}ok`],
    [
      (r) => Object.assign(r, { status: 204 }),
      RESPONSE.replace('200 Fine', '204 No Content').replace('content-length: 02\r\n', ''),
    ],
    [(r) => Object.assign(r, { body: 'longer' }), `${RESPONSE.replace('02', '6')}longer`],
    [
      (r) => r.trailer.set('X-T', '1'),
      `${RESPONSE.replace('content-length: 02', 'Transfer-Encoding: chunked\r\nTrailer: X-T')}2\r\nok\r\n0\r\nX-T: 1\r\n\r\n`,
    ],
  ])('of the response: %s', async (change, text) => {
    expect((await through(onResponse(change))).received).toBe(text);
  });
});

test('a transformed body streams, with the trailers of the original', async () => {
  async function* upper(body) {
    for await (const data of body) yield String(data).toUpperCase();
  }
  const head = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n';
  const wrapper = onResponse((r) => Object.assign(r, { body: upper(r.body) }));
  expect((await through(wrapper, { response: head, answer: chunks() })).received).toBe(
    `${head}2\r\nHI\r\n0\r\nX-T: 1\r\n\r\n`,
  );
});

test('HTTP/2 messages keep their pseudo-fields in step, and their trailers', async () => {
  const request = 'GET /a HTTP/2\r\n:method: GET\r\n:path: /a\r\n:authority: a.test\r\n\r\n';
  const answer = spied(plainPiece(Buffer.from('ok')), trailersPiece([['grpc-status', '0']]));
  const wrapper = async (r, next) => {
    r.url = 'http://b.test/b';
    r.header.set('X-A', '1');
    const response = await next.roundTrip(r);
    return Object.assign(response, { status: 201, body: `${await response.body.text()}!` });
  };
  const { sent, received } = await through(wrapper, {
    request,
    body: NO_BODY,
    response: 'HTTP/2 200\r\n:status: 200\r\n\r\n',
    answer,
  });
  expect(sent).toBe('GET /b HTTP/2\r\n:method: GET\r\n:path: /b\r\n:authority: b.test\r\nx-a: 1\r\n\r\n');
  expect(received).toBe('HTTP/2 201 \r\n:status: 201\r\ncontent-length: 3\r\n\r\nok!Grpc-Status,0');
});

test("messages that a wrapper makes get their framing and none of Go's defaults", async () => {
  const { sent, received, raw } = await through(async (_r, next) => {
    const { body } = await next.roundTrip(newRequest('POST', 'http://b.test/x', { body: 'hi' }));
    return new Response({ status: 418, header: { 'X-A': '1' }, body: `<p>${await body.text()}` });
  });
  expect([sent, raw.session]).toEqual(['POST /x HTTP/1.1\r\nHost: b.test\r\nContent-Length: 2\r\n\r\nhi', 'adopted']);
  expect(received).toBe("HTTP/1.1 418 I'm a teapot\r\nX-A: 1\r\nContent-Length: 5\r\n\r\n<p>ok");
});

test('a response that the wrapper drops is cancelled, whether it answers or throws', async () => {
  const answer = spied(plainPiece(Buffer.from('ok')));
  await expect(
    through(
      onResponse(() => Promise.reject(new Error('a bug'))),
      { answer },
    ),
  ).rejects.toThrow('a bug');
  expect(answer.cancelled).toBe(true);
  const replaced = await through((r, next) => next.roundTrip(r).then(() => new Response({ body: 'mine' })));
  expect(replaced.answer.cancelled).toBe(true);
});

test('a wrapper may send a request twice if it has read the body first', async () => {
  const twice = (r, next) => next.roundTrip(r).then(() => next.roundTrip(r));
  expect((await through((r, next) => r.body.bytes().then(() => twice(r, next)))).sent).toBe(REQUEST + CHUNKS);
  await expect(through(twice)).rejects.toThrow('already been sent');
});

test("the client's going away aborts the wrapper's signal, and the wrapper's own signal cancels the origin", async () => {
  const cancelled = new Latch();
  const hanging = { roundTrip: (raw) => new Promise((_, reject) => raw.cancelled.listen(reject)) };
  const next = asRoundTripper(hanging, (raw) => raw);
  const raw = {
    head: new RequestHead(REQUEST),
    body: NO_BODY,
    cancelled,
    origin: { scheme: 'http', host: 'a.test', port: 80 },
  };
  const run = (roundTrip) => asRawRoundTripper({ roundTrip }).roundTrip(raw);
  await expect(run((r) => next.roundTrip(r.clone({ signal: AbortSignal.abort('mine') })))).rejects.toBe('mine');
  const waiting = run(
    (r) => new Promise((_, reject) => r.signal.addEventListener('abort', () => reject(r.signal.reason))),
  );
  cancelled.fire(new Error('gone'));
  await expect(waiting).rejects.toThrow('gone');
});
