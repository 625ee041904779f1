import { useEffect, useEffectEvent, useMemo, useState } from 'react';
import { messageOf } from '../src-shared/failure.ts';
import type { WindowPushes } from '../src-shared/ipc/desktop-bridge.ts';
import { type CallArgs, type CallName, type CallResult, call, onPush } from './bridge.ts';
import { oneAtATime } from './one-at-a-time.ts';

export interface Asked<Value> {
  /** Undefined until the answer for the present arguments has come. */
  readonly value: Value | undefined;
  readonly error: string | undefined;
  /** Asks again, and keeps the value meanwhile. Any number of calls leaves at most one question waiting. */
  readonly reload: () => void;
}

/** The answer to a call, asked again whenever the arguments (plain JSON) change. `null` asks nothing. */
export function useCall<Name extends CallName>(name: Name, args: CallArgs<Name> | null): Asked<CallResult<Name>> {
  const key = JSON.stringify({ name, args });
  const [answer, setAnswer] = useState<{ key: string; value?: CallResult<Name>; error?: string }>();
  // The key stands for the name and the arguments.
  const question = useMemo(() => {
    const own = {
      wanted: false,
      ask: oneAtATime(async () => {
        if (args === null || !own.wanted) return;
        const outcome = await (call as (name: Name, args: unknown) => Promise<CallResult<Name>>)(name, args).then(
          (value) => ({ value }),
          (error: unknown) => ({ error: messageOf(error) }),
        );
        if (own.wanted) setAnswer({ key, ...outcome });
      }),
    };
    return own;
  }, [key]);
  useEffect(() => {
    question.wanted = true;
    question.ask();
    return () => {
      question.wanted = false;
    };
  }, [question]);
  const current = answer?.key === key ? answer : undefined;
  return { value: current?.value, error: current?.error, reload: question.ask };
}

/** Listens to a push while the component is mounted. The listener always sees the latest render. */
export function usePush<Name extends keyof WindowPushes>(
  name: Name,
  listener: (payload: WindowPushes[Name]) => void,
): void {
  const listen = useEffectEvent(listener);
  useEffect(() => onPush(name, (payload) => listen(payload)), [name]);
}
