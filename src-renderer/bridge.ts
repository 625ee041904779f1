import type { ArgsOf, ResultOf } from '../src-shared/ipc/call.ts';
import type { Bridge, WindowCalls, WindowPushes } from '../src-shared/ipc/desktop-bridge.ts';

declare global {
  interface Window {
    readonly roundtrip: Bridge;
  }
}

export type CallName = keyof WindowCalls;
export type CallArgs<Name extends CallName> = ArgsOf<WindowCalls[Name]>;
export type CallResult<Name extends CallName> = ResultOf<WindowCalls[Name]>;

/** The calls whose answers are large, frequent, and plain JSON. */
const BULKY: ReadonlySet<CallName> = new Set(['view.page', 'view.ids', 'session.lanes'] as const);

/** Asks the main process. Rejects with the handler's own message. */
export async function call<Name extends CallName>(
  name: Name,
  ...[args]: undefined extends CallArgs<Name> ? [args?: CallArgs<Name>] : [args: CallArgs<Name>]
): Promise<CallResult<Name>> {
  const answer = await window.roundtrip.call(name, args, BULKY.has(name));
  if ('error' in answer) throw new Error(answer.error);
  return (BULKY.has(name) ? JSON.parse(String(answer.value)) : answer.value) as CallResult<Name>;
}

const listeners = new Map<string, Set<(payload: never) => void>>();

/** Listens to a push, until the returned function is called. */
export function onPush<Name extends keyof WindowPushes>(
  name: Name,
  listener: (payload: WindowPushes[Name]) => void,
): () => void {
  if (listeners.size === 0) window.roundtrip.onPushes((batch) => batch.forEach(deliver));
  const named = listeners.get(name) ?? new Set();
  listeners.set(name, named.add(listener));
  return () => void named.delete(listener);
}

function deliver([name, payload]: readonly [string, unknown]): void {
  for (const listener of [...(listeners.get(name) ?? [])]) {
    try {
      listener(payload as never);
    } catch (error) {
      // One listener's fault must not cost the others the rest of the batch.
      reportError(error);
    }
  }
}
