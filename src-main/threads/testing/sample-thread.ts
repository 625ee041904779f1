import { once } from 'node:events';
import { serveCalls } from '../serve-calls.ts';

serveCalls({
  double: (value) => 2 * value,
  fail() {
    throw Object.assign(new RangeError('too far'), { code: 'FAR' });
  },
  async untilCancelled(_, job) {
    job.progress('begun');
    await once(job.signal, 'abort');
    job.signal.throwIfAborted();
  },
  spin() {
    for (;;);
  },
  exit: () => process.exit(),
});
