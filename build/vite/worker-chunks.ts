import { basename } from 'node:path';
import type { Plugin } from 'vite';

const query = '?modulePath';
const prefix = '\0worker-path:';

/** The source file that an `import path from './x-thread.ts?modulePath'` names, if `id` is such an import. */
export function workerSource(id: string): string | undefined {
  return id.endsWith(query) ? id.slice(0, -query.length) : undefined;
}

/**
 * Builds each `?modulePath` import as one more entry of the same bundle. electron-vite's own handling builds it apart,
 * which copies the shared code and leaves a worker unable to start another.
 */
export function workerChunks(): Plugin {
  return {
    name: 'roundtrip:worker-chunks',
    enforce: 'pre',
    async resolveId(id, importer) {
      const source = workerSource(id);
      const resolved = source && (await this.resolve(source, importer));
      return resolved ? `${prefix}${resolved.id}.js` : undefined;
    },
    load(id) {
      if (!id.startsWith(prefix)) return undefined;
      const file = id.slice(prefix.length, -'.js'.length);
      const reference = this.emitFile({ type: 'chunk', id: file, name: basename(file, '.ts') });
      return `import { fileURLToPath } from 'node:url';
        export default fileURLToPath(import.meta.ROLLUP_FILE_URL_${reference});`;
    },
    // Vite's own answer is a path on a web server.
    resolveFileUrl: ({ relativePath }) => `new URL(${JSON.stringify(relativePath)}, import.meta.url)`,
  };
}
