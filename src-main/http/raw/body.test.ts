import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { copyBody } from './body.ts';

test('a read that fails after the sink has thrown is no unhandled rejection', async () => {
  const unhandled = vi.fn();
  process.on('unhandledRejection', unhandled);
  onTestFinished(() => void process.off('unhandledRejection', unhandled));
  let failRead = () => {};
  const body = { read: () => new Promise((_, reject) => (failRead = reject)), cancel() {} };
  const flush = () => {
    throw new Error('the head cannot be sent');
  };
  await expect(copyBody(body, { write() {}, flush })).rejects.toThrow('the head cannot be sent');
  failRead(new Error('cancelled'));
  await nextTurn();
  expect(unhandled).not.toHaveBeenCalled();
});
