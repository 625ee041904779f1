import { chmodSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, tool } from './checkout.js';
import { run, say } from './machine/commands.js';

export const builtCommand = join(root, 'out', 'main', 'cli.js');

/** @type {import('node:child_process').SpawnOptions} */
const options = { cwd: root, stdio: ['ignore', 2, 2] };

/** Builds the app, the command and the library into out/. */
export async function bundle() {
  say('Building');
  await run(tool('electron-vite', 'build', '--logLevel', 'warn'), options);
  chmodSync(builtCommand, 0o755);
}

/** Writes the library's type declarations into out/types. */
export async function declareTypes() {
  rmSync(join(root, 'out', 'types'), { recursive: true, force: true });
  await run(tool('typescript', '-p', 'tsconfig.types.json'), options);
}
