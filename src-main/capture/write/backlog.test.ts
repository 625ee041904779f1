import { performance } from 'node:perf_hooks';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Backlog } from './backlog.ts';

const MB = 1024 ** 2;
let now = 0;

beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => now));
afterEach(() => void vi.restoreAllMocks());

it('holds traffic back from 16 MB of batches until half of that is stored', async () => {
  const backlog = new Backlog();
  const batches = [1, 2, 3].map(() => backlog.add(4 * MB));
  expect(backlog.wait).toBeUndefined();
  backlog.add(4 * MB);
  const { wait } = backlog;
  batches[0]();
  expect([wait, backlog.wait]).toEqual([expect.any(Promise), wait]);
  batches[1]();
  expect(backlog.wait).toBeUndefined();
  await wait;
});

it('holds it back while a batch is late, however small', () => {
  const backlog = new Backlog();
  const first = backlog.add(1);
  now += 50;
  backlog.add(1);
  expect(backlog.wait).toBeUndefined();
  now += 50;
  backlog.add(1);
  expect(backlog.wait).toBeDefined();
  first();
  expect(backlog.wait).toBeUndefined();
});

it('lets light traffic pass while the writer is excused', async () => {
  const backlog = new Backlog();
  const copying = backlog.excusing(Promise.resolve());
  backlog.add(1);
  now += 5000;
  backlog.add(1);
  expect(backlog.wait).toBeUndefined();
  await copying;
  backlog.add(1);
  expect(backlog.wait).toBeDefined();
});

it('lets go when the writer that it waits for has died', async () => {
  const backlog = new Backlog();
  backlog.holdUntil(Promise.reject(new Error('a worker thread ended unexpectedly')));
  expect(backlog.wait).toBeDefined();
  await backlog.wait;
  expect(backlog.wait).toBeUndefined();
});
