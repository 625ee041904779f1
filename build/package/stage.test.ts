import { expect, test } from 'vitest';
import { dependencyFolders } from './stage.js';

test('a package is staged with all that it loads, and nothing else', () => {
  const locked = {
    'node_modules/a': { dependencies: { b: '2', c: '1' }, peerDependencies: { absent: '1', tool: '1' } },
    'node_modules/a/node_modules/b': { dependencies: { d: '2' } },
    'node_modules/a/node_modules/d': {},
    'node_modules/b': {},
    'node_modules/c': { dependencies: { a: '1' } },
    'node_modules/d': {},
    'node_modules/tool': { dev: true },
  };
  expect(dependencyFolders(locked, ['a'])).toEqual([
    'node_modules/a',
    'node_modules/a/node_modules/b',
    'node_modules/a/node_modules/d',
    'node_modules/c',
  ]);
});
