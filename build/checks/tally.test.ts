import { expect, test } from 'vitest';
import { playwrightOutcomes, stepOutcomes, summary, vitestOutcomes } from './tally.js';

const passed = (name) => ({ name, result: 'passed' });
const failed = (name) => ({ name, result: 'failed' });
const skipped = (name) => ({ name, result: 'skipped' });

test('a run ends with its failures and its counts', () => {
  expect(summary([passed('a'), failed('b'), skipped('c')], false)).toEqual({
    text: 'failed: b\nskipped: c\n1 passed, 1 failed, 1 skipped',
    ok: false,
  });
});

test('in a strict run a test must run somewhere', () => {
  expect(summary([passed('a'), skipped('a')], true)).toEqual({ text: '1 passed, 0 failed, 1 skipped', ok: true });
  expect(summary([passed('a'), skipped('b')], true).ok).toBe(false);
});

test('a runner that fails counts as a failure even when all its tests passed', () => {
  expect(stepOutcomes('Vitest', 1, [passed('a')])).toEqual([passed('a'), failed('Vitest')]);
  expect(stepOutcomes('Vitest', 1, [failed('a')])).toEqual([failed('a')]);
  expect(stepOutcomes('Biome', 0, [])).toEqual([passed('Biome')]);
});

test('both runners’ reports are read, and a flaky test is a failed one', () => {
  const assertionResults = ['passed', 'failed', 'todo'].map((status) => ({ fullName: status, status }));
  expect(vitestOutcomes({ testResults: [{ name: 'f', assertionResults }] })).toEqual([
    passed('f: passed'),
    failed('f: failed'),
    skipped('f: todo'),
  ]);
  const specs = ['expected', 'flaky', 'skipped'].map((status) => ({ file: 'f', title: status, tests: [{ status }] }));
  expect(playwrightOutcomes({ suites: [{ suites: [{ specs }] }] })).toEqual([
    passed('f: expected'),
    failed('f: flaky'),
    skipped('f: skipped'),
  ]);
});
