import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../build/checkout.js';

/** The packages that an entry of the build loads before it runs, through all of its chunks. */
function packagesLoadedBy(entry) {
  const loaded = new Set([`./${entry}`]);
  for (const name of loaded) {
    if (!name.startsWith('./')) continue;
    const code = readFileSync(join(root, 'out', 'main', name), 'utf8');
    for (const [, imported] of code.matchAll(/^import (?:.* from )?"(.+)";$/gm)) loaded.add(imported);
  }
  return [...loaded].filter((name) => !name.startsWith('./'));
}

test.each([
  ['http.js', 'node:net'],
  ['cli.js', 'commander'],
])('%s loads neither Electron nor SQLite', (entry, needed) => {
  const packages = packagesLoadedBy(entry);
  expect(packages).toContain(needed);
  expect(packages.filter((name) => /electron|sqlite/.test(name))).toEqual([]);
});
