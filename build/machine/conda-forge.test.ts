import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { fromCondaForge } from './conda-forge.js';

const tea = { name: 'tea', version: '1.2', program: 'brew' };

/** A machine with an empty cache, and with this script as its micromamba. */
function machine(micromamba) {
  const [bin, cache] = [tempDir(), tempDir()];
  if (micromamba) writeFileSync(join(bin, 'micromamba'), `#!/bin/sh\n${micromamba}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', bin);
  vi.stubEnv('ROUNDTRIP_CACHE_DIR', cache);
  return cache;
}

afterEach(() => vi.unstubAllEnvs());

describe.skipIf(process.platform === 'win32')('a program from conda-forge', () => {
  test('is installed once, from that channel alone, for the folder where it ends up', async () => {
    const log = join(tempDir(), 'log');
    const env = join(machine(`echo "$@" >> ${log}`), 'conda-forge-tea-1.2', 'env');
    expect(await fromCondaForge(tea)).toBe(join(env, 'bin', 'brew'));
    expect(await fromCondaForge(tea)).toBe(join(env, 'bin', 'brew'));
    expect(readFileSync(log, 'utf8').trim().split('\n')).toEqual([
      expect.stringContaining(`--relocate-prefix ${env} --override-channels -c conda-forge tea=1.2`),
    ]);
  });

  test('is not had without micromamba', async () => {
    const cache = machine(undefined);
    expect(await fromCondaForge(tea)).toBeUndefined();
    expect(readdirSync(cache)).toEqual([]);
  });

  test('that fails to install is an error, and leaves nothing', async () => {
    const cache = machine('exit 3');
    await expect(fromCondaForge(tea)).rejects.toThrow('tea=1.2 failed with status 3');
    expect(readdirSync(cache)).toEqual([]);
  });
});
