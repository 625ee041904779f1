import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from '../../build/checkout.js';
import { cached } from '../../build/machine/cache.js';
import { type ListeningProgram, listening, Program, type ProgramOptions, runProgram, succeeded } from './programs.ts';

const executableName = process.platform === 'win32' ? 'program.exe' : 'program';

/**
 * Compiles a Go program that uses only the standard library, and gives its executable. `source` is a .go file or a
 * folder of them, relative to the checkout. The result is cached by the sources and Go's version.
 */
export async function buildGo(source: string, go = 'go'): Promise<string> {
  const path = resolve(root, source);
  const files = statSync(path).isDirectory()
    ? readdirSync(path).flatMap((name) => (name.endsWith('.go') ? [join(path, name)] : []))
    : [path];
  const hash = createHash('sha256').update((await succeeded(runProgram(go, ['version']))).stdout);
  for (const file of files) hash.update(readFileSync(file));
  const folder = await cached(`go-${hash.digest('hex').slice(0, 16)}`, async (draft) => {
    const env = { GO111MODULE: 'off', GOPROXY: 'off' };
    await succeeded(runProgram(go, ['build', '-o', join(draft, executableName), ...files], { env }));
  });
  return join(folder, executableName);
}

/** Builds and starts a Go server, which must print `listening on HOST:PORT` when it is ready. */
export async function startGo(
  source: string,
  args: readonly string[] = [],
  options?: ProgramOptions,
): Promise<ListeningProgram> {
  return listening(new Program(await buildGo(source), args, options));
}
