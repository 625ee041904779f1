import { createSecureContext } from 'node:tls';
import { onTestFinished } from 'vitest';
import type { Draft } from '../../../src-shared/draft.ts';
import { withReader } from '../../capture/capture-reader.ts';
import { CLIENT, tempWriter } from '../../capture/testing/temp-capture.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { testCertificates } from '../../http/testing/test-certificates.ts';
import { RequestHead, ResponseHead } from '../../wire/head.ts';
import { MessageDecoder } from '../../wire/message-decoder.ts';
import { Replayer } from '../replayer.ts';
import { type ByteOriginOptions, startByteOrigin } from './byte-origin.ts';

export async function origin(options?: ByteOriginOptions) {
  const started = await startByteOrigin(options);
  onTestFinished(() => started.close());
  return started;
}

/** A replayer on a new capture, which trusts the test CA. */
export async function testReplayer(proxy?: URL) {
  const writer = await tempWriter();
  const secureContext = createSecureContext({ ca: (await testCertificates()).ca });
  const routes = { routeTo: () => ({ proxy, tls: { secureContext } }), keyLog: undefined };
  const pushes = [];
  const capture = { flush: () => writer.flush(), status: () => ({ path: writer.path, generation: 0 }) };
  const replayer = new Replayer({ recorder: writer.recorder, routes }, capture, (_, payload) => pushes.push(payload));
  onTestFinished(() => replayer.close());
  let sends = 0;

  /** Records a request, given as Latin-1, as the proxy would. `afterUpgrade` is what the client sent after a 101. */
  function record(url: string, wire: string, afterUpgrade?: string): number {
    const decoder = new MessageDecoder('request');
    decoder.feed(Buffer.from(wire, 'latin1'));
    const head = new RequestHead(decoder.nextHead());
    const session = writer.recorder.openSession(CLIENT);
    const exchange = session.beginExchange(head, url, splitUrl(url).origin.host);
    decoder.beginBody(head.multiplexed ? 'close' : head.framing, head.contentLength);
    for (let piece = decoder.nextPiece(); piece; piece = decoder.nextPiece()) exchange.body('request', piece);
    if (decoder.bodyDone || head.multiplexed) exchange.end('request');
    if (afterUpgrade !== undefined) {
      exchange.head('response', new ResponseHead('HTTP/1.1 101 Switching Protocols\r\n\r\n'));
      exchange.reopen('request');
      exchange.body('request', {
        wire: Buffer.from(afterUpgrade),
        data: Buffer.from(afterUpgrade),
        trailers: undefined,
      });
    }
    exchange.finish();
    session.close({ by: 'client', reason: 'closed' });
    return exchange.id;
  }

  const read = <Result>(job: Parameters<typeof withReader<Result>>[1]) => withReader(writer.path, job);

  /** Sends, and gives what the capture then holds of the last hop. */
  async function send(draft: Draft, id = `send-${++sends}`) {
    const sent = await replayer.send(id, draft);
    const last = sent.hops.at(-1).exchange.id;
    return read((reader) => ({
      ...sent,
      exchange: reader.exchange(last),
      request: reader.readBody(last, 'request', { framing: true }).toString('latin1'),
      response: reader.readBody(last, 'response').toString('latin1'),
    }));
  }

  return { replayer, writer, pushes, record, read, send, replay: async (id: number) => send(await replayer.draft(id)) };
}
