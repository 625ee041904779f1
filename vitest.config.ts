import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { ensureRuntime } from './build/test-runtimes.js';
import { workersOnDemand } from './build/vite/workers-on-demand.ts';

// TEST_RUNTIME=node-24 or electron runs the tests there, and with them the built command. Vitest itself stays here,
// because Vite needs a newer Node than Electron 33 has; it forks `process.execPath` for each test file.
if (process.env.TEST_RUNTIME) {
  process.execPath = await ensureRuntime(process.env.TEST_RUNTIME);
  process.env.ELECTRON_RUN_AS_NODE = '1';
}

function project(name: string, include: string[], timeoutMs: number) {
  return {
    cacheDir: `.cache/vitest-${name}`,
    plugins: [workersOnDemand(import.meta.dirname)],
    test: {
      name,
      include,
      setupFiles: ['e2e/support/vitest-setup.ts'],
      // Timeouts only end a test that hangs. None is a measure of speed.
      testTimeout: timeoutMs,
      hookTimeout: timeoutMs,
      expect: { poll: { timeout: 30_000, interval: 20 } },
    },
  };
}

export default defineConfig({
  cacheDir: '.cache/vitest',
  test: {
    // Most tests wait for other processes, so even two cores keep two files busy.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      project('unit', ['src-*/**/*.test.{ts,tsx}', 'build/**/*.test.ts', 'bench/**/*.test.ts'], 60_000),
      project('peers', ['e2e/peers/**/*.test.ts'], 180_000),
      project('packages', ['e2e/packages/**/*.test.ts'], 900_000),
    ],
  },
});
