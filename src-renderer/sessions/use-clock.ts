import { useEffect, useState } from 'react';

/** Quick just after a change, so that open bars are seen to grow, and slow once nothing has happened for long. */
function tickAfter(quietMs: number): number {
  return quietMs < 3000 ? 125 : quietMs < 30_000 ? 1000 : 5000;
}

/** The present time. While `running` it renders the component again: once a second, unless `changedAt` is given. */
export function useClock(running: boolean, changedAt?: number): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!running) return;
    let frame = 0;
    // A hidden window gets no frames, and so does no work.
    const tick = () => {
      frame = requestAnimationFrame(() => setTicks(ticks + 1));
    };
    const timer = setTimeout(tick, changedAt === undefined ? 1000 : tickAfter(Date.now() - changedAt));
    return () => {
      clearTimeout(timer);
      cancelAnimationFrame(frame);
    };
  }, [running, changedAt, ticks]);
  return Date.now();
}
