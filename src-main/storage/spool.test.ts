import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { Spool } from './spool.ts';

test('gives back any range, from its file and from memory, and leaves no file to find', () => {
  const folder = tempDir();
  const spool = new Spool(folder);
  const pieces = [5, 1_500_000, 700_000, 3_000_000, 0, 90_000, 7].map((size) => randomBytes(size));
  for (const piece of pieces) spool.append(piece);
  const all = Buffer.concat(pieces);
  expect([spool.size, readdirSync(folder)]).toEqual([all.length, []]);
  fc.assert(
    fc.property(fc.nat(200_000), fc.nat(200_000), fc.boolean(), (offset, length, fromEnd) => {
      const start = fromEnd ? all.length + 10 - offset : offset * 26;
      expect(spool.read(start, start + length).equals(all.subarray(start, start + length))).toBe(true);
    }),
  );
  spool.close();
});

test('a folder that cannot take the file is named, with the cause', () => {
  const folder = `${tempDir()}/gone`;
  expect(() => new Spool(folder).append(Buffer.alloc(3_000_000))).toThrow(
    `a large body needs room in ${folder}: no such file or directory`,
  );
});
