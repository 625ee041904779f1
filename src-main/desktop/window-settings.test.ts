import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { WindowSettings } from './window-settings.ts';

test('changes are there at the next start, under a format version', () => {
  const folder = tempDir();
  const settings = new WindowSettings(folder, expect.unreachable);
  settings.change({ theme: 'dark', preferences: { 'layout.lanes': false } });
  settings.flush();
  expect(JSON.parse(readFileSync(join(folder, 'window.json'), 'utf8')).version).toBe(1);
  expect(new WindowSettings(folder, expect.unreachable).value).toMatchObject({
    theme: 'dark',
    preferences: { 'layout.lanes': false },
  });
});

test.each([
  ['{"version":2,"theme":"dark"}', /newer Roundtrip/],
  ['{"version":1,"theme":"pink"}', /theme/],
  ['{"version":1,', /window\.json/],
])('%s is reported once, and left as it is', (text, message) => {
  const file = join(tempDir(), 'window.json');
  writeFileSync(file, text);
  const problems = [];
  const settings = new WindowSettings(join(file, '..'), (problem) => problems.push(problem));
  expect(settings.value.theme).toBe('system');
  settings.change({ theme: 'light' });
  settings.flush();
  expect(settings.value.theme).toBe('light');
  expect(problems).toEqual([expect.stringMatching(message)]);
  expect(readFileSync(file, 'utf8')).toBe(text);
});
