import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { tempCapture } from '../capture/testing/temp-capture.ts';
import { exportFile } from './export-file.ts';

const capturePath = await tempCapture([{ url: 'http://shop.test/tea' }, { url: 'http://shop.test/milk' }]);
const everything = { filter: '', sessionId: null };

it.each([
  ['har', false],
  ['curl', false],
  ['capture', true],
])('leaves the old file, and nothing else, when an export as %s is cancelled', async (format, mask) => {
  const path = tempFile('out', 'old');
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort(new Error('cancelled')) };
  await expect(exportFile({ capturePath, path, format, selection: everything, mask }, options)).rejects.toThrow(
    'cancelled',
  );
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['out']]);
});

it.each([
  [{ ids: [2, 2, 99] }, ['milk']],
  [{ filter: 'tea', sessionId: 1 }, ['tea']],
  [{ filter: '', sessionId: 2 }, []],
])('exports the selection %j', async (selection, wanted) => {
  const path = tempFile('out.sh');
  const { exchanges } = await exportFile({ capturePath, path, format: 'curl', selection, mask: false }, {});
  expect([readFileSync(path, 'utf8').match(/tea|milk/g) ?? [], exchanges]).toEqual([wanted, wanted.length]);
});

it('never writes over the capture that it reads', async () => {
  const wanted = { capturePath, path: capturePath, format: 'har', selection: everything, mask: false };
  await expect(exportFile(wanted, {})).rejects.toThrow('it is the open capture');
});
