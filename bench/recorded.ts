import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { builtCommand } from '../build/bundle.js';
import type { Report } from './report.ts';

/** Runs the built command and hands over its output piece by piece: it may be too large to keep. */
async function readOutput(args: string[], take: (piece: Buffer) => void): Promise<void> {
  const child = spawn(process.execPath, [builtCommand, ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.on('data', take);
  const [status] = await once(child, 'close');
  if (status !== 0) throw new Error(`roundtrip ${args.join(' ')} ended with status ${status}`);
}

/** Checks that the capture has every answered request. It may have `cutOff` more, which the client did not wait for. */
export async function checkRecorded(report: Report, file: string, answered: number, cutOff = 0): Promise<void> {
  let recorded = 0;
  await readOutput(['list', file, '--json', '--filter', 'method:GET status:200'], (piece) => {
    for (let at = piece.indexOf('\n'); at !== -1; at = piece.indexOf('\n', at + 1)) recorded++;
  });
  const holds = answered > 0 && recorded >= answered && recorded <= answered + cutOff;
  report.check(`${answered} requests answered, ${recorded} in the capture`, holds);
}

export async function recordedBodyHash(file: string, id: string, side: string): Promise<string> {
  const hash = createHash('sha256');
  await readOutput(['show', file, id, '--body', side], (piece) => hash.update(piece));
  return hash.digest('hex');
}
