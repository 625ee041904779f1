import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { ensureSystemPackages } from './system-packages.js';

/** A machine whose apt-get only writes down its arguments, and which has one library. */
function machine(userId) {
  const bin = tempDir();
  const log = join(bin, 'log');
  const program = (name, text) => writeFileSync(join(bin, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  program('apt-get', `echo "$@" >> ${log}`);
  program('apt-cache', 'test "$2" = librenamedt64');
  program('ldconfig', 'echo libpresent.so.1');
  vi.stubEnv('PATH', bin);
  vi.spyOn(process, 'getuid').mockReturnValue(userId);
  return () => (existsSync(log) ? readFileSync(log, 'utf8') : '');
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.runIf(process.platform === 'linux')('system packages', () => {
  const needs = { 'libpresent.so.1': 'libpresent', 'librenamed.so.2': 'librenamed', absent: 'absent-bin', '/': 'base' };

  test('root installs those that are missing', async () => {
    const aptCalls = machine(0);
    await ensureSystemPackages(needs);
    expect(aptCalls()).toMatch(/^update.*\n.* install -y --no-install-recommends librenamedt64 absent-bin\n$/);
  });

  test('anyone else is given the line that does', async () => {
    const aptCalls = machine(1000);
    await expect(ensureSystemPackages(needs)).rejects.toThrow(
      'sudo apt-get update && sudo apt-get install -y --no-install-recommends librenamedt64 absent-bin',
    );
    expect(aptCalls()).toBe('');
  });

  test('apt is left alone when nothing is missing', async () => {
    const aptCalls = machine(0);
    await ensureSystemPackages({ 'libpresent.so.1': 'libpresent' });
    expect(aptCalls()).toBe('');
  });
});
