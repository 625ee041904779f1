import { messageOf } from '../../src-shared/failure.ts';
import { notify, serveCalls } from '../threads/serve-calls.ts';
import type { InspectorOptions } from './feature.ts';
import { type Inspector, openInspector } from './inspector.ts';

export type InspectorNotice = { readonly push: string; readonly payload: unknown } | { readonly fault: string };

let inspector: Inspector | undefined;

function opened(): Inspector {
  if (inspector === undefined) throw new Error('the proxy has stopped: start Roundtrip again');
  return inspector;
}

const calls = {
  async open(options: InspectorOptions): Promise<void> {
    inspector = await openInspector(options, (push, payload) => notify({ push, payload } satisfies InspectorNotice));
  },
  dispatch: ({ name, args }: { name: string; args: unknown }) => opened().dispatch(name, args),
  listen: (address: Parameters<Inspector['listen']>[0]) => opened().listen(address),
  close: async (_: undefined) => inspector?.close(),
};

export type InspectorThreadCalls = typeof calls;

// A stray error, such as one from a rule's script, must cost neither the traffic nor the capture.
process.on('uncaughtException', (error) =>
  notify({ fault: error?.stack ?? messageOf(error) } satisfies InspectorNotice),
);
serveCalls(calls);
