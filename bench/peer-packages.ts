import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../build/machine/cache.js';
import { npm, run, say } from '../build/machine/commands.js';

const versions = { mockttp: '4.7.0', undici: '7.16.0' };

/** Installs a package that only the benchmarks need, outside the checkout, and gives a file to `require` it from. */
export async function installPeer(name: keyof typeof versions): Promise<string> {
  const folder = await cached(`${name}-${versions[name]}`, async (cwd) => {
    say(`Installing ${name} ${versions[name]}`);
    writeFileSync(join(cwd, 'package.json'), '{}');
    const flags = ['--prefix', cwd, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
    await run(npm('install', ...flags, `${name}@${versions[name]}`), { cwd, stdio: ['ignore', 2, 2] });
  });
  return join(folder, 'package.json');
}
