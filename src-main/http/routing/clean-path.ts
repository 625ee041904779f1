import { posix } from 'node:path';

const MAY_BE_UNCLEAN = /\/\/|\/\./;

/** An absolute path with no `.`, `..` or empty segment. A slash at its end stays. */
export function cleanPath(path: string): string {
  if (!path.startsWith('/')) return posix.normalize(`/${path}`);
  return MAY_BE_UNCLEAN.test(path) ? posix.normalize(path) : path;
}
