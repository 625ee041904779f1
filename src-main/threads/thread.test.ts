import { afterEach, expect, it } from 'vitest';
import path from './testing/sample-thread.ts?modulePath';
import { Thread } from './thread.ts';

const thread = new Thread(path);
afterEach(() => thread.stop());

it("gives a call's result or its error", async () => {
  expect(await thread.call('double', 21)).toBe(42);
  await expect(thread.call('fail')).rejects.toMatchObject({ name: 'RangeError', message: 'too far', code: 'FAR' });
});

it('passes progress out and a cancel in', async () => {
  const cancel = new AbortController();
  const options = { signal: cancel.signal, onProgress: () => cancel.abort() };
  await expect(thread.call('untilCancelled', undefined, options)).rejects.toMatchObject({ name: 'AbortError' });
});

it('fails the calls of a worker that dies or is stopped, and starts another', async () => {
  await expect(thread.call('exit')).rejects.toThrow(/ended unexpectedly/);
  await Promise.all([expect(thread.call('spin')).rejects.toThrow(/stopped/), thread.stop()]);
  expect(await thread.call('double', 1)).toBe(2);
});
