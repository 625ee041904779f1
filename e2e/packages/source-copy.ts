import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../build/checkout.js';
import { tempDir } from '../support/cleanup.ts';
import { runProgram, succeeded } from '../support/programs.ts';

/** What a fresh clone would hold if the checkout's changes were committed: a repository with nothing built or installed. */
export async function sourceCopy(): Promise<string> {
  const copy = tempDir();
  const git = (cwd: string, ...args: string[]) => succeeded(runProgram('git', args, { cwd }));
  const { stdout } = await git(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of stdout.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(copy, file));
  }
  const settings = ['user.name=Test', 'user.email=test@example.test', 'commit.gpgSign=false'].flatMap((s) => ['-c', s]);
  await git(copy, 'init');
  await git(copy, 'add', '--all');
  await git(copy, ...settings, 'commit', '--message', 'Copy the source');
  return copy;
}

/** The environment of a user's shell: without the settings and the PATH that `npm test` gives its children. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const fromNpm = Object.keys(process.env).filter((name) =>
    /^(npm_(package|lifecycle)_|INIT_CWD$|NODE_ENV$|VITEST)/.test(name),
  );
  return {
    ...Object.fromEntries(fromNpm.map((name) => [name, undefined])),
    npm_config_local_prefix: undefined,
    npm_config_prefer_offline: 'true',
    PATH: process.env.PATH?.replace(/[^:;]*node_modules[\\/]\.bin[:;]/g, ''),
  };
}
