export const DONE: Promise<void> = Promise.resolve();

/** Marks a promise as one that may be ignored: a write that nobody awaits must not end the process when it fails. */
export function ignorable<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}
