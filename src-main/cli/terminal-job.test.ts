import { afterEach, expect, it, vi } from 'vitest';
import { runInTerminal } from './terminal-job.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

/** What is written for a job that reports these fractions, each after these milliseconds. */
async function written(drawn: boolean, steps) {
  vi.useFakeTimers({ toFake: ['performance'] });
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  await runInTerminal('importing', drawn, async ({ onProgress }) => {
    for (const [ms, fraction] of steps) {
      vi.advanceTimersByTime(ms);
      onProgress(fraction);
    }
  });
  return write.mock.calls.map(([text]) => text);
}

const STEPS = [
  [10, 0.01],
  [200, 0.259],
  [10, 0.3],
  [200, null],
];

it('redraws one line, no faster than it can be read, and clears it at the end', async () => {
  expect(await written(true, STEPS)).toEqual(['\r\x1b[Kimporting 25%', '\r\x1b[Kimporting…', '\r\x1b[K']);
});

it('draws nothing where there is no terminal', async () => {
  expect(await written(false, STEPS)).toEqual([]);
});
