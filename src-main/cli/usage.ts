import { InvalidArgumentError } from 'commander';

/** A wrong call, which exits with status 2. Any other error exits with 1. */
export class UsageError extends Error {}

/** The option that every command has. */
export interface CommonOptions {
  readonly dataDir?: string;
}

export function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(text);
}

export function parseId(text: string): number {
  if (!/^\d{1,15}$/.test(text))
    throw new InvalidArgumentError('An id is a whole number, as `roundtrip list` prints it.');
  return Number(text);
}

/** For a flag that can be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
