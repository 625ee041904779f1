import { expect, test } from 'vitest';
import { oneAtATime } from './one-at-a-time.ts';

test('all the triggers during one run lead to one more', async () => {
  const finishers = [];
  const trigger = oneAtATime(() => new Promise((resolve) => finishers.push(resolve)));
  for (let count = 0; count < 100; count++) trigger();
  expect(finishers).toHaveLength(1);
  finishers[0]();
  await expect.poll(() => finishers).toHaveLength(2);
  finishers[1]();
  await new Promise(setImmediate);
  expect(finishers).toHaveLength(2);
});

test('a run can ask for the next one before it first waits', async () => {
  let runs = 0;
  const trigger = oneAtATime(async () => void (++runs < 3 && trigger()));
  trigger();
  await expect.poll(() => runs).toBe(3);
});
