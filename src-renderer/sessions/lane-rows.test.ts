import { expect, test, vi } from 'vitest';

test("the lanes' clock stops while they are out of date, and goes on once they have been read again", async () => {
  vi.useFakeTimers({ now: 1_000_000 });
  const session = { id: 1, openedAt: 999_000, closedAt: null };
  const page = { count: 1, offset: 0, shift: 0, located: -1, rows: [{ kind: 'lane', session, bars: [] }] };
  let push = (_batch) => {};
  vi.stubGlobal('document', { hidden: false });
  vi.stubGlobal('window', {
    roundtrip: {
      call: async () => ({ value: JSON.stringify({ ...page, span: null, openSessions: 1 }) }),
      onPushes: (listener) => (push = listener),
    },
  });
  const { rangeInSight, setLanesHeight, useLanes, watchLanes } = await import('./lane-rows.ts');
  watchLanes();
  setLanesHeight(240);
  push([['capture.events', {}]]);
  await vi.advanceTimersByTimeAsync(10);
  expect(useLanes.getState().outdatedAt).toBeNull();

  // This change comes during the rest that follows a reading.
  push([['capture.events', {}]]);
  const stopped = rangeInSight();
  await vi.advanceTimersByTimeAsync(50);
  expect(useLanes.getState().outdatedAt).toBe(1_000_010);
  expect(rangeInSight()).toEqual(stopped);

  await vi.advanceTimersByTimeAsync(1000);
  expect(useLanes.getState().outdatedAt).toBeNull();
  expect(rangeInSight().to).toBeGreaterThan(stopped.to + 1000);
  vi.useRealTimers();
});
