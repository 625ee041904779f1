import { errorCode, messageOf } from '../../src-shared/failure.ts';

/** Why a file that the user named could not be read, for a message that gives its path. */
export function readFailure(error: unknown): string {
  return errorCode(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
}
