import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';
import { workerChunks } from './build/vite/worker-chunks.ts';

// The targets are those of Electron 33, the oldest that the app runs on.
export default defineConfig({
  main: {
    plugins: [workerChunks()],
    build: {
      target: 'node20.18',
      license: { fileName: 'LICENSES.md' },
      rolldownOptions: {
        // One build for all three, so that a user's script and the proxy that loads it share the same classes.
        input: { desktop: 'src-main/desktop/main.ts', cli: 'src-main/cli/main.ts', http: 'src-main/http/index.ts' },
        preserveEntrySignatures: 'strict',
        output: {
          // Chunks lie beside the entries, so `import.meta.dirname` is out/main in every module.
          chunkFileNames: '[name]-[hash].js',
          postBanner: (chunk) => (chunk.fileName === 'cli.js' ? '#!/usr/bin/env node' : ''),
        },
      },
    },
  },
  preload: {
    build: {
      target: 'node20.18',
      // A sandboxed preload is one CommonJS file that can require nothing but electron.
      externalizeDeps: false,
      rolldownOptions: {
        input: 'src-main/desktop/preload.ts',
        output: { format: 'cjs', entryFileNames: 'preload.cjs' },
      },
    },
  },
  renderer: {
    root: 'src-renderer',
    cacheDir: '../.cache/vite-renderer',
    plugins: [react()],
    build: {
      target: 'chrome130',
      minify: true,
      license: { fileName: 'LICENSES.md' },
      chunkSizeWarningLimit: 4096,
      rolldownOptions: { input: resolve('src-renderer/index.html') },
    },
  },
});
