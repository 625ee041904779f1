// Node 20 cannot read TypeScript, so Vite loads it.
import { join } from 'node:path';
import { runnerImport } from 'vite';
import { script } from '../build/checkout.js';

await script(async () => {
  const { module } = await runnerImport(join(import.meta.dirname, 'main.ts'));
  return /** @type {typeof import('./main.ts')} */ (module).main(process.argv.slice(2));
});
