import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chunkPiece, lastChunkPiece, plainPiece, trailersPiece } from '../wire/body-piece.ts';
import { RequestHead, ResponseHead } from '../wire/head.ts';
import { withReader } from './capture-reader.ts';
import { beginRequest, CLIENT, recordExchange, tempCapture, tempWriter } from './testing/temp-capture.ts';

const CHUNKED = new ResponseHead('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n');
const FAILURE = { code: 'reset', side: 'origin', phase: 'response body', cause: 'connection reset' };

async function read(writer, job) {
  await writer.flush();
  expect(writer.journal.fault).toBeUndefined();
  return withReader(writer.path, job);
}

describe('recording', () => {
  it('keeps everything about an exchange, byte for byte', async () => {
    const writer = await tempWriter();
    const request = 'POST /a\0?b HTTP/1.1\r\nhOsT:  shop.test\r\nX: \xff\0\r\n\r\n';
    const exchange = writer.recorder
      .openSession(CLIENT)
      .beginExchange(new RequestHead(request), 'http://shop.test/a\0?b', 'shop.test', 7);
    exchange.body('request', plainPiece(Buffer.from('asked')));
    exchange.end('request');
    exchange.head('sentRequest', new RequestHead('POST /b HTTP/2\r\n\r\n'));
    exchange.body('sentRequest', plainPiece(Buffer.from('sent')));
    exchange.body('sentRequest', trailersPiece([['x-sent', '1']]));
    exchange.connected('127.0.0.1:80', false);
    exchange.mark('dnsStart', performance.now() - 5000);
    exchange.interim(new ResponseHead('HTTP/1.1 100 Continue\r\n\r\n'));
    exchange.head('originalResponse', new ResponseHead('HTTP/1.1 500 No\r\n\r\n'));
    exchange.head('response', CHUNKED);
    exchange.body('response', chunkPiece(Buffer.from('hello')));
    exchange.body('response', lastChunkPiece([['X-Sum', '\xe9']]));
    exchange.end('response');
    for (const _ of [1, 2]) exchange.note('odd');
    exchange.changedBy('mock');
    exchange.finish(FAILURE);
    exchange.note('too late');
    exchange.finish();

    await read(writer, (reader) => {
      const stored = reader.exchange(exchange.id);
      expect(stored).toMatchObject({
        parentId: 7,
        method: 'POST',
        url: 'http://shop.test/a%00?b',
        status: 200,
        requestSize: 5,
        responseSize: 5,
        failure: FAILURE,
        responseTrailers: [['X-Sum', '\xe9']],
        interims: [{ head: 'HTTP/1.1 100 Continue\r\n\r\n' }],
        notes: ['odd'],
        rules: ['mock'],
        originAddress: '127.0.0.1:80',
        slots: {
          request: { head: request, bodyForm: 'plain', complete: true },
          sentRequest: { trailers: [['x-sent', '1']], complete: false },
          originalResponse: { head: 'HTTP/1.1 500 No\r\n\r\n', wireSize: 0 },
          response: { bodyForm: 'chunked', wireSize: 25, complete: true },
        },
      });
      expect(stored.timings.dnsStart).toBeLessThan(0);
      expect(reader.readBody(exchange.id, 'sentRequest').toString()).toBe('sent');
      expect(reader.readBody(exchange.id, 'response', { framing: true }).toString('latin1')).toBe(
        '5\r\nhello\r\n0\r\nX-Sum: \xe9\r\n\r\n',
      );
      expect([...reader.arrivals(exchange.id, 'response')]).toMatchObject([
        { offset: 0, length: 10, dataOffset: 3, dataLength: 5 },
        { offset: 10, length: 15, dataLength: 0 },
      ]);
    });
  });

  it('stores a small exchange as one row', async () => {
    const path = await tempCapture([{ body: 'x'.repeat(1024) }]);
    withReader(path, ({ db }) => expect(db.number('SELECT count(*) FROM pieces')).toBe(0));
  });

  it('gives back any range of a body, however it was split and flushed', async () => {
    const writer = await tempWriter();
    const session = writer.recorder.openSession(CLIENT);
    const step = fc.tuple(fc.constantFrom(1, 7, 5000, 70_000, 600_000), fc.boolean());
    const property = fc.asyncProperty(fc.array(step, { maxLength: 6 }), fc.nat(), fc.nat(), async (steps, a, b) => {
      const exchange = beginRequest(session);
      exchange.head('response', CHUNKED);
      const pieces = steps.map(([size]) => chunkPiece(randomBytes(size)));
      for (const [index, piece] of pieces.entries()) {
        exchange.body('response', piece);
        if (steps[index][1]) await writer.flush();
      }
      exchange.finish();
      await read(writer, (reader) => {
        for (const framing of [true, false]) {
          const whole = Buffer.concat(pieces.map((piece) => (framing ? piece.wire : piece.data)));
          const [start, end] = [a, b].map((n) => n % (whole.length + 2)).sort((x, y) => x - y);
          expect(reader.readBody(exchange.id, 'response', { framing }).equals(whole)).toBe(true);
          expect(
            reader.readBody(exchange.id, 'response', { framing, start, end }).equals(whole.subarray(start, end)),
          ).toBe(true);
          if (!framing) expect(reader.bodySize(exchange.id, 'response')).toBe(whole.length);
        }
      });
    });
    await fc.assert(property, { numRuns: 40 });
  });

  it('shows an open exchange and its session as they go, with no flush asked for', async () => {
    const writer = await tempWriter();
    const session = writer.recorder.openSession(CLIENT);
    session.setState('active', 'origin');
    const exchange = beginRequest(session);
    const now = () =>
      withReader(writer.path, (reader) => ({
        exchange: reader.exchange(1),
        session: reader.session(1),
        body: reader.readBody(1, 'response').toString(),
      }));
    await expect.poll(now).toMatchObject({
      exchange: { status: null, durationMs: null, failure: null },
      session: { state: 'active', waitingFor: 'origin' },
    });
    exchange.head('response', CHUNKED);
    exchange.body('response', chunkPiece(Buffer.from('data: 1\n\n')));
    exchange.waitFor('response-body');
    await expect
      .poll(now)
      .toMatchObject({ body: 'data: 1\n\n', session: { waitingFor: 'response-body', exchangeCount: 1 } });
  });

  it("keeps a session's TLS legs and closure", async () => {
    const writer = await tempWriter();
    const session = writer.recorder.openSession(CLIENT);
    const leg = { version: 'TLSv1.3', cipher: 'c', sni: 'shop.test', alpn: 'h2', chain: [] };
    const details = {
      source: 'connect',
      destination: 'shop.test:443',
      protocol: 'HTTP/2',
      clientTls: leg,
      originTls: leg,
    };
    session.update(details);
    await writer.flush();
    session.close({ by: 'origin', reason: 'GOAWAY' });
    session.setState('idle', 'request');
    expect(await read(writer, (reader) => [...reader.sessions()])).toMatchObject([
      { ...CLIENT, ...details, state: 'closed', closure: { by: 'origin', reason: 'GOAWAY' } },
    ]);
  });

  it('pages through messages, empty and large ones too', async () => {
    const texts = ['', 'x'.repeat(5_000_000), ...Array.from({ length: 1200 }, (_, n) => `m${n}`)];
    withReader(await tempCapture([{ status: 101, messages: texts }]), (reader) => {
      expect(reader.exchange(1).messageCount).toBe(texts.length);
      expect([...reader.messages(1)].map(({ data }) => Buffer.from(data).toString())).toEqual(texts);
      const [cut] = reader.messages(1, 1, 10);
      expect([cut.data.length, cut.size]).toEqual([10, 5_000_000]);
    });
  });

  it('asks the sender to wait while the disk is behind, and drops nothing', async () => {
    const writer = await tempWriter();
    const exchange = beginRequest(writer.recorder.openSession(CLIENT));
    exchange.head('response', new ResponseHead('HTTP/1.1 200 OK\r\n\r\n'));
    const piece = plainPiece(randomBytes(65_536));
    let size = 0;
    for (; exchange.backlog() === undefined && size < 2 ** 27; size += piece.wire.length)
      exchange.body('response', piece);
    expect(size).toBeLessThanOrEqual(2 ** 24);
    await exchange.backlog();
    expect(exchange.backlog()).toBeUndefined();
    expect(await read(writer, (reader) => reader.readBody(1, 'response').length)).toBe(size);
  });

  it('leaves out what begins during a pause, but for replays', async () => {
    const writer = await tempWriter();
    const before = beginRequest(writer.recorder.openSession(CLIENT));
    writer.journal.paused = true;
    const session = writer.recorder.openSession(CLIENT);
    expect([session.id, recordExchange(session)]).toEqual([0, 0]);
    before.finish();
    expect(recordExchange(writer.recorder.openSession({ ...CLIENT, source: 'replay' }))).toBe(2);
    writer.journal.paused = false;
    expect(recordExchange(session)).toBe(3);
    await read(writer, (reader) => {
      expect(reader.summaries([1, 2, 3, 4]).map((x) => [x.sessionId, x.durationMs !== null])).toEqual([
        [1, true],
        [2, true],
        [3, true],
      ]);
      expect(reader.session(3).exchangeCount).toBe(1);
    });
  });

  it('adds to an existing capture, and never gives an id twice', async () => {
    const first = await tempWriter(await tempCapture([{}, {}]));
    await first.remove([2]);
    await first.close();
    const second = await tempWriter(first.path);
    expect(recordExchange(second.recorder.openSession(CLIENT))).toBe(3);
    expect(await read(second, (reader) => reader.summaries([1, 2, 3]).map(({ id }) => id))).toEqual([1, 3]);
  });

  it('marks what is open at close as interrupted, and ignores what comes after', async () => {
    const writer = await tempWriter();
    const session = writer.recorder.openSession(CLIENT);
    const exchange = beginRequest(session);
    await writer.close();
    exchange.finish();
    expect(recordExchange(session)).toBe(0);
    await read(writer, (reader) => {
      expect(reader.exchange(1).failure.code).toBe('interrupted');
      expect(reader.session(1).state).toBe('closed');
    });
  });
});
