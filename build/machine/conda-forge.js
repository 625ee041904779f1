import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cached, cacheFolder } from './cache.js';
import { findProgram, run, say } from './commands.js';

/**
 * The executable `program` from conda-forge's build of a package, which is installed in the cache if need be. Gives
 * undefined where there is no micromamba to install it, and on Windows, where each package has a layout of its own.
 * @param {{ name: string, version: string, program: string }} wanted
 */
export async function fromCondaForge({ name, version, program }) {
  const micromamba = process.platform === 'win32' ? undefined : findProgram('micromamba');
  if (!micromamba) return undefined;
  const cacheName = `conda-forge-${name}-${version}`;
  const folder = await cached(cacheName, async (draft) => {
    say(`Installing ${name} ${version} from conda-forge`);
    const downloads = join(draft, 'downloads');
    // Packages have their folder's path written into them, so they are told the one that the draft will get.
    const places = [
      '-r',
      downloads,
      '-p',
      join(draft, 'env'),
      '--relocate-prefix',
      join(cacheFolder(), cacheName, 'env'),
    ];
    const source = ['--override-channels', '-c', 'conda-forge', `${name}=${version}`];
    const env = { ...process.env, MAMBA_REGISTER_ENVS: 'false' };
    await run([micromamba, 'create', '-y', '-q', ...places, ...source], { env, stdio: ['ignore', 2, 2] });
    rmSync(downloads, { recursive: true, force: true });
  });
  return join(folder, 'env', 'bin', program);
}
