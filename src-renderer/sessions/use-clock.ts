import { useEffect, useState } from 'react';

/** For this long after a change the clock ticks quickly, so that open bars are seen to grow. */
const LIVELY_MS = 3000;

/** The present time. While `running` it renders the component again, once a second when little is happening. */
export function useClock(running: boolean, changedAt = 0): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!running) return;
    let frame = 0;
    // A hidden window gets no frames, and so does no work.
    const tick = () => {
      frame = requestAnimationFrame(() => setTicks(ticks + 1));
    };
    const timer = setTimeout(tick, Date.now() - changedAt < LIVELY_MS ? 100 : 1000);
    return () => {
      clearTimeout(timer);
      cancelAnimationFrame(frame);
    };
  }, [running, changedAt, ticks]);
  return Date.now();
}
