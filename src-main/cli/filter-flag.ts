import { compileFilter, type Filter, FilterError } from '../../src-shared/filter/filter.ts';
import { printable } from './printable.ts';
import { UsageError } from './usage.ts';

/** The value of `--filter`. A bad one is a wrong call, and the message points at the fault. */
export function filterFromFlag(text = ''): Filter {
  try {
    return compileFilter(text);
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
    const from = Math.max(0, error.start - 60);
    const before = printable(text.slice(from, error.start));
    const faulty = printable(text.slice(error.start, Math.min(error.end, error.start + 60)));
    const after = printable(text.slice(error.end, error.end + 20));
    const pointer = ' '.repeat(before.length) + '^'.repeat(Math.max(1, faulty.length));
    throw new UsageError(`bad filter: ${error.message}\n  ${before}${faulty}${after}\n  ${pointer}`);
  }
}
