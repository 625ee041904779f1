import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'vite';
import { workerChunks, workerSource } from './worker-chunks.ts';

/**
 * Gives `?modulePath` imports a file to run under Vitest. A worker thread is loaded by Node, not by Vitest, and Node 20
 * cannot read TypeScript, so each is bundled when it is first imported.
 */
export function workersOnDemand(root: string): Plugin {
  // Inside the checkout, so that the bundles find node_modules.
  const cache = join(root, '.cache', 'workers');
  const bundles = new Map<string, Promise<string>>();

  async function bundle(source: string): Promise<string> {
    mkdirSync(cache, { recursive: true });
    const outDir = mkdtempSync(join(cache, 'bundle-'));
    process.once('exit', () => rmSync(outDir, { recursive: true, force: true }));
    await build({
      root,
      configFile: false,
      logLevel: 'error',
      plugins: [workerChunks()],
      build: {
        ssr: source,
        outDir,
        target: 'node20.18',
        rolldownOptions: { output: { entryFileNames: 'worker.js', chunkFileNames: '[name]-[hash].js' } },
      },
    });
    return join(outDir, 'worker.js');
  }

  return {
    name: 'roundtrip:workers-on-demand',
    enforce: 'pre',
    watchChange: () => bundles.clear(),
    async load(id) {
      const source = workerSource(id);
      if (source === undefined) return undefined;
      const file = bundles.get(source) ?? bundle(source);
      bundles.set(source, file);
      return `export default ${JSON.stringify(await file)};`;
    },
  };
}
