import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';

/** @typedef {import('node:child_process').SpawnOptions} SpawnOptions */
/** @typedef {[program: string, ...args: string[]]} Command */

/** Progress goes to stderr, which leaves stdout to the program being set up. @param {string} message */
export function say(message) {
  process.stderr.write(`${message}\n`);
}

export function isRoot() {
  return process.getuid?.() === 0;
}

/** Looks on PATH, and in the folders where Debian keeps servers out of a user's PATH. @param {string} name */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/sbin'].filter(Boolean);
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  return folders.map((folder) => join(folder, file)).find(existsSync);
}

/**
 * Runs a command on this terminal and gives its exit status. A signal to end this process is passed on to it, and it
 * is waited for, so that it can save its work.
 * @param {Command} command
 * @param {SpawnOptions} [options]
 * @returns {Promise<number>}
 */
export function exitStatusOf([program, ...args], options) {
  const child = spawn(program, args, { stdio: 'inherit', ...options });
  /** @param {NodeJS.Signals} signal */
  const passOn = (signal) => {
    // A Windows console sends Ctrl-C to the child too, and kill() would end it there with no chance to save.
    if (signal !== 'SIGINT' || process.platform !== 'win32') child.kill(signal);
  };
  process.on('SIGINT', passOn).on('SIGTERM', passOn);
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (code, signal) => {
      process.off('SIGINT', passOn).off('SIGTERM', passOn);
      resolve(code ?? 128 + (signal ? constants.signals[signal] : 0));
    });
  });
}

/** Like `exitStatusOf`, but a failure throws. @param {Command} command @param {SpawnOptions} [options] */
export async function run(command, options) {
  const status = await exitStatusOf(command, options);
  if (status !== 0) throw new Error(`${command.join(' ')} failed with status ${status}`);
}

/** npm, which on Windows is a batch file that only a shell can start. @param {string[]} args @returns {Command} */
export function npm(...args) {
  const script = process.env.npm_execpath;
  if (script?.endsWith('npm-cli.js')) return [process.execPath, script, ...args];
  return process.platform === 'win32' ? ['cmd.exe', '/d', '/c', 'npm', ...args] : ['npm', ...args];
}
