import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import zlib from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { codingsOf, joinBytes } from './codings.ts';
import { decodeContent, decodeWhole } from './decode-content.ts';
import { encodeContent, encodeWhole } from './encode-content.ts';

const lines = (count) =>
  Buffer.from(
    Array.from({ length: count }, (_, n) => `${n} ${createHash('md5').update(`${n}`).digest('hex')}\n`).join(''),
  );
const text = lines(20_000);
const zstd = (input, ...flags) => execFileSync('zstd', ['-c', '-q', ...flags], { input, maxBuffer: 1 << 28 });
const encoders = [
  ['gzip', 'gzip', zlib.gzipSync],
  ['deflate', 'deflate', zlib.deflateSync],
  ['raw deflate', 'deflate', zlib.deflateRawSync],
  ['brotli', 'br', (input) => zlib.brotliCompressSync(input, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 3 } })],
  ['zstd', 'zstd', zstd],
];

async function decode(pieces, codings, maxBytes) {
  const notes = [];
  const bytes = await joinBytes(decodeContent(pieces, codings, { maxBytes, onNote: (note) => notes.push(note.kind) }));
  return { bytes, notes };
}

describe.each(encoders)('%s', (_name, label, encode) => {
  test('gives the same content however the input is split', async () => {
    const content = lines(300);
    const encoded = encode(content);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(encoded.length), { maxLength: 8 }), async (cuts) => {
        const edges = [0, 1, 2, 3, 5, ...cuts, encoded.length].sort((a, b) => a - b);
        const pieces = edges.slice(1).map((end, at) => encoded.subarray(edges[at], end));
        const { bytes, notes } = await decode(pieces, [label]);
        expect([bytes.equals(content), notes]).toEqual([true, []]);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test('decodes a whole body, small, large or empty', async () => {
    for (const content of [Buffer.from('hi'), Buffer.alloc(0), Buffer.concat([text, text])]) {
      const { bytes, notes } = await decodeWhole(encode(content), [label]);
      expect([bytes.equals(content), notes]).toEqual([true, []]);
    }
  });

  test('gives the start of a body that is cut off', async () => {
    const encoded = encode(text);
    const { bytes, notes } = await decode([encoded.subarray(0, encoded.length >> 1)], [label]);
    expect(notes).toEqual(['cut-off']);
    expect(bytes.length).toBeGreaterThan(text.length / 4);
    expect(bytes.equals(text.subarray(0, bytes.length))).toBe(true);
  });

  test('stops at the cap', async () => {
    const { bytes, notes } = await decode([encode(Buffer.alloc(20_000_000))], [label], 1_000_000);
    expect([bytes.length, notes]).toEqual([1_000_000, ['capped']]);
  });

  test.each(['{"ok":true,"items":[1,2,3]}', '<!doctype html><title>é</title>', 'plain words', 'no'])(
    'leaves %s as it is',
    async (plain) => {
      const { bytes, notes } = await decode([Buffer.from(plain)], [label]);
      expect([bytes.toString(), notes]).toEqual([plain, ['mislabelled']]);
    },
  );

  test('keeps the content when other bytes follow its end', async () => {
    const { bytes, notes } = await decodeWhole(Buffer.concat([encode(lines(5)), Buffer.from('<!-- 3 ms -->')]), [
      label,
    ]);
    expect([bytes.toString(), notes.map((note) => note.kind)]).toEqual([lines(5).toString(), ['damaged']]);
  });

  test('passes on a failure of the source', async () => {
    async function* failing() {
      yield encode(text).subarray(0, 5000);
      throw new Error('cancelled');
    }
    await expect(decode(failing(), [label])).rejects.toThrow('cancelled');
  });

  test('never throws on damaged input', async () => {
    const encoded = encode(lines(100));
    await fc.assert(
      fc.asyncProperty(fc.nat(encoded.length - 1), fc.nat(255), async (at, byte) => {
        const damaged = Buffer.from(encoded).fill(byte, at, at + 1);
        expect((await decode([damaged], [label], 1 << 20)).bytes.length).toBeLessThanOrEqual(1 << 20);
      }),
      { seed: 2, numRuns: 60 },
    );
  });
});

test('a gzip body with a wrong checksum is shown whole', async () => {
  const encoded = zlib.gzipSync('all of it');
  encoded[encoded.length - 6] ^= 1;
  const { bytes, notes } = await decodeWhole(encoded, ['gzip']);
  expect([bytes.toString(), notes[0].text]).toEqual(['all of it', expect.stringContaining('incorrect data check')]);
});

test('a body in another coding than its label is decoded as what it is', async () => {
  const { bytes, notes } = await decodeWhole(zlib.gzipSync('hello'), ['br']);
  expect([bytes.toString(), notes[0].text]).toEqual(['hello', 'The body is labelled br but is gzip.']);
});

test('members and frames that follow each other are joined', async () => {
  const skippable = Buffer.from('502a4d1802000000abcd', 'hex');
  expect((await decode([zlib.gzipSync('a'), zlib.gzipSync('b')], ['gzip'])).bytes.toString()).toBe('ab');
  expect((await decode([zstd('a'), skippable, zstd('b', '--stream-size=1')], ['zstd'])).bytes.toString()).toBe('ab');
});

test('stacked codings are undone last first, across fields', async () => {
  const codings = codingsOf([
    ['Content-Encoding', 'ZSTD, identity'],
    ['content-encoding', 'br'],
    ['Transfer-Encoding', 'gzip, chunked'],
  ]);
  const { bytes } = await decodeWhole(zlib.gzipSync(zlib.brotliCompressSync(zstd('deep'))), codings);
  expect(bytes.toString()).toBe('deep');
});

test('an unknown coding is left in place, and those outside it are undone', async () => {
  const { bytes, notes } = await decode([zlib.gzipSync('secret')], ['aes128gcm', 'gzip']);
  expect([bytes.toString(), notes]).toEqual(['secret', ['unsupported']]);
});

test('a zstd frame that asks for a huge window is refused', async () => {
  const { notes } = await decodeWhole(Buffer.from('28b52ffd00a0010000', 'hex'), ['zstd']);
  expect(notes[0].text).toContain('window is over the 8 MB');
});

test.each(['gzip', 'deflate', 'br', 'zstd'])('%s keeps a live stream live, both ways', async (coding) => {
  const seen = [];
  function* events() {
    for (const event of ['a\n', 'b\n', 'c\n']) {
      seen.push(`in ${event}`);
      yield Buffer.from(event);
    }
  }
  for await (const piece of decodeContent(encodeContent(events(), [coding]), [coding])) seen.push(`out ${piece}`);
  expect(seen).toEqual(['in a\n', 'out a\n', 'in b\n', 'out b\n', 'in c\n', 'out c\n']);
});

test('other decoders read what is encoded', async () => {
  const encoded = await encodeWhole(text, ['zstd', 'deflate', 'br', 'gzip']);
  expect(zstd(zlib.inflateSync(zlib.brotliDecompressSync(zlib.gunzipSync(encoded))), '-d').equals(text)).toBe(true);
  await expect(encodeWhole(text, ['compress'])).rejects.toThrow('"compress" is not known');
});

test('zstd is made smaller exactly where the runtime has a compressor, within the window that HTTP allows', async () => {
  const content = Buffer.concat(Array(16).fill(text));
  const encoded = await encodeWhole(content, ['zstd']);
  expect(encoded.length < content.length / 2).toBe('createZstdCompress' in zlib);
  expect(zstd(encoded, '-d', '--memory=8MB').equals(content)).toBe(true);
});

test('a cancel ends the decoding of a body that is all in one piece', async () => {
  const cancel = new AbortController();
  const pieces = decodeContent([zlib.gzipSync(Buffer.alloc(5_000_000))], ['gzip'], { signal: cancel.signal });
  await pieces.next();
  cancel.abort();
  await expect(pieces.next()).rejects.toThrow('aborted');
});
