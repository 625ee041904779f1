import { printable } from './printable.ts';

/** A line for the user. It may quote traffic or a file, so nothing in it but `keep` can act on the terminal. */
export function say(line: string, keep = ''): void {
  process.stderr.write(`${printable(line, keep)}\n`);
}

/** A line that has to stand out from a response on the same terminal. */
export function remark(line: string): void {
  say(`roundtrip: ${line}`);
}
