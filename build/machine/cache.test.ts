import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { cached, cacheFolder } from './cache.js';

beforeEach(() => void vi.stubEnv('ROUNDTRIP_CACHE_DIR', tempDir()));

const fillWith = (name) => async (folder) => writeFileSync(join(folder, name), '');

test('a folder is filled once, also when two race', async () => {
  const [first, second] = await Promise.all([cached('a', fillWith('one')), cached('a', fillWith('two'))]);
  expect(second).toBe(first);
  expect(readdirSync(await cached('a', fillWith('three')))).toEqual(['one']);
  expect(readdirSync(cacheFolder())).toEqual(['a']);
});

test('a failed download leaves nothing behind', async () => {
  const failing = (folder) => fillWith('half')(folder).then(() => Promise.reject(new Error('cut off')));
  await expect(cached('a', failing)).rejects.toThrow('cut off');
  expect(readdirSync(cacheFolder())).toEqual([]);
});
