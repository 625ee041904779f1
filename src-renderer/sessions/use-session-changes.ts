import { useEffect, useRef } from 'react';
import { usePush } from '../use-call.ts';

const REST_MS = 150;

/** Calls `reload` when a session may have changed, a few times a second at most. */
export function useSessionChanges({ id }: { id: number }, reload: () => void): void {
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const latest = useRef(reload);
  useEffect(() => {
    latest.current = reload;
  });
  useEffect(() => () => clearTimeout(timer.current), []);
  usePush('capture.events', ({ events }) => {
    if (events !== null && !events.some((event) => event.sessionId === id)) return;
    timer.current ??= setTimeout(() => {
      timer.current = undefined;
      latest.current();
    }, REST_MS);
  });
}
