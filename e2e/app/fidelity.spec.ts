import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../build/checkout.js';
import { expect, test } from '../support/app.ts';
import { runProgram } from '../support/programs.ts';
import { exchangeRows } from '../support/window.ts';

const suite = join(root, '..', 'shared', 'fidelity', 'run.mjs');

test('the desktop app passes every fidelity case with its window open', async ({ launchApp }) => {
  test.skip(!existsSync(suite), 'the fidelity suite is not beside this checkout');
  const app = await launchApp();
  const { status, stdout } = await runProgram('node', [suite, String(app.port)]);
  expect(stdout).toMatch(/^fidelity (\d+)\/\1$/m);
  expect(status).toBe(0);
  await expect(exchangeRows(app).first()).toBeVisible();
});
