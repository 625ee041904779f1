import type { z } from 'zod';
import { create } from 'zustand';
import { call } from '../bridge.ts';
import { showError } from '../ui/toast.tsx';

const useStored = create<Readonly<Record<string, unknown>>>(() => ({}));

export interface Preference<Value> {
  /** A React hook. */
  use(): Value;
  get(): Value;
  set(value: Value): void;
}

export function loadPreferences(stored: Readonly<Record<string, unknown>>): void {
  useStored.setState(stored, true);
}

/**
 * A small JSON value that the window remembers between runs. Define it at the top of a module. A stored value that
 * does not fit the schema reads as `fallback`.
 */
export function preference<Value>(key: string, schema: z.ZodType<Value>, fallback: NoInfer<Value>): Preference<Value> {
  let last = { stored: undefined as unknown, value: fallback };
  function read(all: Readonly<Record<string, unknown>>): Value {
    const stored = all[key];
    if (stored !== last.stored) {
      const parsed = schema.safeParse(stored);
      last = { stored, value: parsed.success ? parsed.data : fallback };
    }
    return last.value;
  }
  return {
    use: () => useStored(read),
    get: () => read(useStored.getState()),
    set(value) {
      useStored.setState({ [key]: value });
      call('desktop.setPreference', { key, value: value as z.core.util.JSONType }).catch(showError);
    },
  };
}
