import { useEffect, useState } from 'react';
import { create } from 'zustand';
import type { BodyFacts } from '../../src-shared/content.ts';
import { messageOf } from '../../src-shared/failure.ts';
import type { BodySource } from '../../src-shared/ipc/content-calls.ts';
import { type CallArgs, type CallName, type CallResult, call } from '../bridge.ts';
import { type Asked, useCall, usePush } from '../use-call.ts';

/** A body that the main process has open for the window. */
export interface Body {
  readonly id: number;
  readonly facts: BodyFacts;
}

/** Goes up when the .proto files change, which opens every body anew. */
export const useSchemaRevision = create<number>(() => 0);

function closeBody(body: number): void {
  // A body that cannot be closed is gone already.
  call('content.close', { body }).catch(() => {});
}

/** `useCall` for a question about a body, which is asked again whenever more of the body has come. */
export function useBodyCall<Name extends CallName>(
  name: Name,
  args: (CallArgs<Name> & { body: number }) | null,
): Asked<CallResult<Name>> {
  const asked = useCall(name, args);
  usePush('content.changed', (changed) => changed === args?.body && asked.reload());
  return asked;
}

/** Keeps a body open, and its facts up to date, while the component shows it. */
export function useBody(source: BodySource | null, messageType?: string): { body?: Body; error?: string | undefined } {
  const key = JSON.stringify([source, messageType, useSchemaRevision()]);
  const [opened, setOpened] = useState<{ key: string; id?: number; error?: string }>();
  // The key stands for the source and the type.
  useEffect(() => {
    if (source === null) return;
    let wanted = true;
    const opening = call('content.open', { source, messageType });
    opening.then(
      (id) => wanted && setOpened({ key, id }),
      (error: unknown) => wanted && setOpened({ key, error: messageOf(error) }),
    );
    return () => {
      wanted = false;
      setOpened(undefined);
      opening.then(closeBody, () => {});
    };
  }, [key]);
  const { id, error } = opened?.key === key ? opened : {};
  const facts = useBodyCall('content.describe', id === undefined ? null : { body: id });
  return id === undefined || !facts.value ? { error: error ?? facts.error } : { body: { id, facts: facts.value } };
}

/** Opens a body for the length of one piece of work. */
export async function withOpenBody(source: BodySource, work: (body: Body) => Promise<void>): Promise<void> {
  const id = await call('content.open', { source });
  try {
    await work({ id, facts: await call('content.describe', { body: id }) });
  } finally {
    closeBody(id);
  }
}
