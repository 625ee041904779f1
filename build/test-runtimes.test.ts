import { expect, test } from 'vitest';

test('tests run on the runtime that was asked for', () => {
  const runtime = process.versions.electron ? 'electron' : `node-${process.versions.node.split('.')[0]}`;
  expect(runtime).toMatch(process.env.TEST_RUNTIME ?? /^node-/);
});
