import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joinBytes } from '../codings.ts';
import { grpcFrame } from '../testing/grpc-frame.ts';
import { splitEvents } from './event-stream.ts';
import { splitGrpc } from './grpc.ts';
import { splitLines } from './json-lines.ts';
import { splitParts } from './multipart.ts';

async function collect(entries) {
  const found = [];
  for await (const { head, content } of entries) {
    const text = (await joinBytes(content)).toString();
    found.push([head.label, text, ...(head.note === null ? [] : [head.note])]);
  }
  return found;
}

/** The entries of `input`, which must be the same wherever it is cut into pieces. */
async function entriesOf(split, input) {
  const bytes = Buffer.from(input);
  const whole = await collect(split([bytes]));
  expect(await collect(split([...bytes].map((byte) => Buffer.of(byte))))).toEqual(whole);
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length), async (cut) => {
      expect(await collect(split([bytes.subarray(0, cut), bytes.subarray(cut)]))).toEqual(whole);
    }),
    { numRuns: 30 },
  );
  return whole;
}

describe('server-sent events', () => {
  test.each(['\n', '\r\n', '\r'])('are split with lines that end in %j', async (end) => {
    const stream = '\ufeff: hello\nretry: 500\n\nevent: tick\ndata: é1\ndata: 2\n\nwhat\ndata:x\n\n';
    expect(await entriesOf(splitEvents, stream.replaceAll('\n', end))).toEqual([
      ['(comment)', 'hello'],
      ['(retry)', '500'],
      ['tick', 'é1\n2'],
      ['(ignored)', 'what', 'A browser ignores this line.'],
      ['message', 'x'],
    ]);
  });

  test('keep an event that the stream ended in', async () => {
    expect(await entriesOf(splitEvents, 'data: half')).toEqual([
      ['message', 'half', expect.stringMatching(/ended in/)],
    ]);
  });
});

test('JSON lines skip blank lines and record separators, and keep a last line with no end', async () => {
  const lines = await entriesOf(splitLines, '{"a":1}\n\n\x1e[2]\n  {"cut');
  expect(lines.map(([, text]) => text)).toEqual(['{"a":1}', '[2]', '{"cut']);
});

describe('multipart', () => {
  const parts = (source) => splitParts(source, 'multipart/form-data; boundary="b 1"');
  const body = [
    'preamble',
    '--b 1',
    'Content-Disposition: form-data; name="note"',
    '',
    'a --b 1 inside',
    '--b 1 ',
    `Content-Disposition: form-data; name=f; filename*=UTF-8''%E4%BD%A0.txt`,
    '',
    '',
    '--b 1',
    'Content-Type: image/png',
    '',
    '--b 1--',
    'epilogue',
  ];

  test.each(['\r\n', '\n'])('is split with lines that end in %j', async (end) => {
    expect(await entriesOf(parts, body.join(end))).toEqual([
      ['note', 'a --b 1 inside'],
      ['f (你.txt)', ''],
      ['image/png', ''],
    ]);
  });

  test('says that a part is cut off', async () => {
    expect(await entriesOf(parts, '--b 1\r\n\r\nhalf')).toEqual([['', 'half', expect.stringMatching(/cut off/)]]);
  });

  test('names what is wrong with the boundary', async () => {
    await expect(collect(parts([Buffer.from('--other\r\n')]))).rejects.toThrow('the boundary is not in the body');
    await expect(collect(splitParts([], 'multipart/mixed'))).rejects.toThrow('names no boundary');
  });
});

describe('gRPC', () => {
  const grpc =
    (type, ...fields) =>
    (source) =>
      splitGrpc(source, [['Content-Type', type], ...fields]);

  test('messages are split, and inflated one by one', async () => {
    const body = Buffer.concat([grpcFrame('one'), grpcFrame(gzipSync('two'), 1), grpcFrame('')]);
    expect(await entriesOf(grpc('application/grpc', ['grpc-encoding', 'gzip']), body)).toEqual([
      ['', 'one'],
      ['gzip', 'two'],
      ['', ''],
    ]);
  });

  test('the text form of gRPC-Web is padded after each frame, and ends in trailers', async () => {
    const body = [grpcFrame('hi'), grpcFrame('grpc-status: 0\r\n', 0x80)].map((one) => one.toString('base64')).join('');
    expect(await entriesOf(grpc('application/grpc-web-text+proto'), body)).toEqual([
      ['', 'hi'],
      ['trailers', 'grpc-status: 0\r\n'],
    ]);
  });

  test.each([
    ['cut off after 2 of 5 bytes', grpcFrame('hello').subarray(0, 7), 'he', []],
    ['do not start as a gRPC message', '<html>bad gateway', '<html>bad gateway', []],
    ['no grpc-encoding says how', grpcFrame('zz', 1), 'zz', []],
    ['"snappy" is not known', grpcFrame('zz', 1), 'zz', [['grpc-encoding', 'snappy']]],
  ])('what cannot be decoded is kept as bytes: %s', async (note, body, kept, fields) => {
    const entries = await entriesOf(grpc('application/grpc', ...fields), body);
    expect(entries).toEqual([['bytes', kept, expect.stringContaining(note)]]);
  });
});
