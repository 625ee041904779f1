import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { findProgram, isRoot, run, say } from './commands.js';

/**
 * What is needed, and the Debian package that has it. A name with `.so` is a library, one that starts with a
 * slash is a path, and any other is a program.
 * @typedef {Record<string, string>} Needs
 */

/** @type {Needs} */
export const windowNeeds = {
  'libgtk-3.so.0': 'libgtk-3-0',
  'libnss3.so': 'libnss3',
  'libasound.so.2': 'libasound2',
  'libgbm.so.1': 'libgbm1',
};

/** @param {Needs} needs */
function missingPackages(needs) {
  const ldconfig = findProgram('ldconfig');
  const libraries = ldconfig && spawnSync(ldconfig, ['-p'], { encoding: 'utf8' }).stdout;
  /** @param {string} name */
  function isPresent(name) {
    if (name.startsWith('/')) return existsSync(name);
    // With no list of libraries to ask, the loader will be the one to say what is missing.
    if (name.includes('.so')) return !libraries || libraries.includes(name);
    return findProgram(name) !== undefined;
  }
  return [...new Set(Object.entries(needs).flatMap(([name, debian]) => (isPresent(name) ? [] : [debian])))];
}

/** Debian 13 and Ubuntu 24.04 added `t64` to the names of some libraries. @param {string} name */
function currentName(name) {
  if (!name.startsWith('lib')) return name;
  return spawnSync('apt-cache', ['show', `${name}t64`], { stdio: 'ignore' }).status === 0 ? `${name}t64` : name;
}

/**
 * Installs what is missing when run as root. Otherwise it throws an error that holds the one line that does.
 * @param {Needs} needs
 */
export async function ensureSystemPackages(needs) {
  if (process.platform !== 'linux') return;
  const missing = missingPackages(needs);
  if (missing.length === 0) return;
  if (!findProgram('apt-get')) {
    throw new Error(`Some system packages are missing. Install what Debian calls: ${missing.join(' ')}`);
  }
  const install = ['install', '-y', '--no-install-recommends'];
  if (!isRoot()) {
    const line = `sudo apt-get update && sudo apt-get ${[...install, ...missing.map(currentName)].join(' ')}`;
    throw new Error(`Some system packages are missing. This line installs them:\n\n  ${line}\n`);
  }
  say(`Installing system packages: ${missing.join(' ')}`);
  /** @type {import('node:child_process').SpawnOptions} */
  const options = { env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }, stdio: ['ignore', 2, 2] };
  await run(['apt-get', 'update', '-q'], options);
  await run(['apt-get', '-q', '-o', 'DPkg::Lock::Timeout=300', ...install, ...missing.map(currentName)], options);
}
