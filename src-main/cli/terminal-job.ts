import type { Warnings } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { printable } from './printable.ts';
import { say } from './stderr.ts';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MS = 200;

interface TerminalJob {
  readonly signal: AbortSignal;
  onProgress(fraction: number | null): void;
}

export function sayWarnings({ shown, more }: Warnings): void {
  for (const warning of shown) say(`warning: ${warning}`);
  if (more > 0) say(`warning: and ${formatCount(more)} more`);
}

/** Shows progress where `drawn`, and cancels at the first SIGINT or SIGTERM. A second one ends the process. */
export async function runInTerminal<Result>(
  label: string,
  drawn: boolean,
  work: (job: TerminalJob) => Promise<Result>,
) {
  const controller = new AbortController();
  const cancel = () => controller.abort(new Error('cancelled'));
  let drawnAt = performance.now();
  function onProgress(fraction: number | null): void {
    if (!drawn || performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    process.stderr.write(`${CLEAR_LINE}${label}${fraction === null ? '…' : ` ${Math.floor(fraction * 100)}%`}`);
  }
  process.once('SIGINT', cancel).once('SIGTERM', cancel);
  try {
    return await work({ signal: controller.signal, onProgress });
  } catch (error) {
    throw error instanceof Error ? new Error(printable(error.message), { cause: error }) : error;
  } finally {
    process.off('SIGINT', cancel).off('SIGTERM', cancel);
    if (drawn) process.stderr.write(CLEAR_LINE);
  }
}
