import { randomBytes } from 'node:crypto';

/** A fresh name beside `path`, for a file that is renamed to it once it is whole. */
export function draftPath(path: string): string {
  return `${path}.${randomBytes(4).toString('hex')}.part`;
}
