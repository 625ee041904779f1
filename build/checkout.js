import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { npm, run, say } from './machine/commands.js';

/** @typedef {import('./machine/commands.js').Command} Command */

export const root = dirname(import.meta.dirname);

/** @param {string[]} path */
export function readJson(...path) {
  return JSON.parse(readFileSync(join(...path), 'utf8'));
}

/**
 * Whether node_modules has every package of the lock file, at its version. Optional ones are for other platforms.
 * @param {string} folder
 */
export function hasDependencies(folder) {
  const record = join(folder, 'node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = readJson(record).packages;
  return Object.entries(readJson(folder, 'package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

export async function ensureDependencies() {
  if (hasDependencies(root)) return;
  // npm ci would empty the folder that the link leads to, which belongs to another checkout.
  if (lstatSync(join(root, 'node_modules'), { throwIfNoEntry: false })?.isSymbolicLink()) {
    say('node_modules differs from package-lock.json, but it is a link, so it is left as it is.');
    return;
  }
  say('Installing npm packages');
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  await run(npm('ci', ...flags), { cwd: root, stdio: ['ignore', 2, 2] });
}

/**
 * The command of an installed package, in a form that needs no shell on any platform.
 * @param {string} name the package
 * @param {string[]} args
 * @returns {Command}
 */
export function tool(name, ...args) {
  const folder = join(root, 'node_modules', name);
  const { bin } = readJson(folder, 'package.json');
  return [
    process.execPath,
    join(folder, typeof bin === 'string' ? bin : (bin[name] ?? Object.values(bin)[0])),
    ...args,
  ];
}

/**
 * Runs a script's work. What it gives is the exit status, and what it throws is a message, not a stack.
 * @param {() => Promise<number | void>} work
 */
export async function script(work) {
  try {
    process.exitCode = (await work()) ?? 0;
  } catch (error) {
    say(error instanceof Error ? error.message : String(error));
    process.exitCode = 1;
  }
}
