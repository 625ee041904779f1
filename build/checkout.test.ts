import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../e2e/support/cleanup.ts';
import { hasDependencies } from './checkout.js';

const locked = {
  '': { version: '0.1.0' },
  'node_modules/a': { version: '1.0.0' },
  'node_modules/a-darwin': { version: '1.0.0', optional: true },
};

test.each([
  ['no node_modules', undefined, false],
  ['a missing package', {}, false],
  ['another version', { 'node_modules/a': { version: '0.9.0' } }, false],
  ["all but another platform's package", { 'node_modules/a': { version: '1.0.0' } }, true],
])('a checkout with %s', (_, packages, complete) => {
  const folder = tempDir();
  writeFileSync(join(folder, 'package-lock.json'), JSON.stringify({ packages: locked }));
  if (packages) {
    mkdirSync(join(folder, 'node_modules'));
    writeFileSync(join(folder, 'node_modules/.package-lock.json'), JSON.stringify({ packages }));
  }
  expect(hasDependencies(folder)).toBe(complete);
});
