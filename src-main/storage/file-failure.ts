import { messageOf } from '../../src-shared/failure.ts';

/** An error that says what was being done, with the cause in the system's words but without its code and call. */
export function failureOn(doing: string, error: unknown): Error {
  return new Error(`${doing}: ${messageOf(error).replace(/^E[A-Z]+: ([^,]+), .*/s, '$1')}`, { cause: error });
}
