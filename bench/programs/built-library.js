import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

/** `roundtrip/http` as a user gets it, typed from its source because the types are checked before anything is built. */
export function builtLibrary() {
  const file = createRequire(import.meta.url).resolve('roundtrip/http');
  return /** @type {Promise<typeof import('../../src-main/http/index.ts')>} */ (import(pathToFileURL(file).href));
}
