import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src-shared/draft.ts';
import { decodeWhole } from '../content/decode-content.ts';
import { encodeContent } from '../content/encode-content.ts';
import { response } from './testing/byte-origin.ts';
import { origin, testReplayer } from './testing/test-replayer.ts';

// A worker loads its own copies, so these see only what runs on the thread that sends.
vi.mock('../content/decode-content.ts', { spy: true });
vi.mock('../content/encode-content.ts', { spy: true });
vi.mock('node:crypto', { spy: true });

function gzipped(path: string, content: string, type: string): string {
  const body = gzipSync(content).toString('latin1');
  return `POST ${path} HTTP/1.1\r\nContent-Type: ${type}\r\nContent-Encoding: gzip\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
}

test('the thread that sends a replay decodes, encodes and hashes no body', async () => {
  const shop = await origin({
    answer: ({ head }) => (head.target === '/moved' ? response('307 Again', '', 'Location: /') : response('200 OK')),
  });
  const { replayer, record, send } = await testReplayer();
  const parts = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n\0\r\n--b--\r\n';
  const textId = record(`${shop.url}/moved`, gzipped('/moved', 'tea', 'text/plain'));
  const partsId = record(`${shop.url}/`, gzipped('/', parts, 'multipart/form-data; boundary=b'));
  vi.clearAllMocks();

  const text = await replayer.draft(textId);
  const edited = { ...text, request: { ...text.request, body: { kind: 'text', text: 'cake' } } };
  await send({ ...edited, options: { ...DEFAULT_OPTIONS, followRedirects: true, cookieJar: true } });
  await send({ ...edited, raw: await replayer.raw(edited) });
  const upload = await replayer.draft(partsId);
  await replayer.repeat(
    'run',
    { ...upload, request: { ...upload.request, body: upload.request.original.content } },
    2,
    1,
  );
  await replayer.inOrder('run', [textId], DEFAULT_OPTIONS);

  const received = shop.requests.map(({ body }) => gunzipSync(Buffer.from(body, 'latin1')).toString());
  expect(received).toEqual(['cake', 'cake', 'cake', parts, parts, 'tea']);
  for (const work of [decodeWhole, encodeContent, createHash]) expect(work).not.toHaveBeenCalled();
});

test('a send that is cancelled while its body is being checked sends nothing', async () => {
  const shop = await origin();
  const { replayer, record, send } = await testReplayer();
  const draft = await replayer.draft(record(`${shop.url}/`, gzipped('/', '\0', 'a/b')));
  const sending = send(draft, 'send');
  replayer.cancel('send');
  await expect(sending).rejects.toThrow(/^cancelled$/);
  expect(shop.connections).toEqual([]);
});
