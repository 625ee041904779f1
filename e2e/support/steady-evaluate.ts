import type { ElectronApplication } from '@playwright/test';

const TRIES = 5;

/**
 * Electron's main thread runs microtasks late, so V8 now and then collects the promise of an `evaluate` whose function
 * has already run. This asks again for that one run's result; the function is never run twice.
 */
export function steadyEvaluate(electron: ElectronApplication): void {
  const evaluate = electron.evaluate.bind(electron);
  let lastId = 0;
  async function steady(work: unknown, argument?: unknown): Promise<unknown> {
    const call = { id: ++lastId, source: String(work), argument };
    for (let tries = 1; ; tries++) {
      try {
        return await evaluate((modules, { id, source, argument: given }) => {
          const scope = globalThis as { evaluated?: Map<number, unknown> };
          scope.evaluated ??= new Map();
          if (!scope.evaluated.has(id)) scope.evaluated.set(id, new Function(`return ${source}`)()(modules, given));
          return scope.evaluated.get(id);
        }, call);
      } catch (error) {
        if (tries === TRIES || !String(error).includes('garbage collected')) throw error;
      }
    }
  }
  Object.assign(electron, { evaluate: steady });
}
