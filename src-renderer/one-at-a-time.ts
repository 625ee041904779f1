/**
 * Makes a trigger for `work`, which must not reject. Runs never overlap, and all the triggers that come during one run
 * lead to one more, so a flood of changes costs no more than the work can keep up with.
 */
export function oneAtATime(work: () => Promise<void>): () => void {
  let running = false;
  let again = false;
  return function trigger() {
    again = running;
    if (running) return;
    running = true;
    void work().finally(() => {
      running = false;
      if (again) trigger();
    });
  };
}

/**
 * Makes a trigger that runs `work` at once after a quiet spell, and otherwise after a rest. A hidden window rests until
 * it is shown again.
 */
export function paced(work: () => void, restMs: () => number): () => void {
  return oneAtATime(async () => {
    work();
    await new Promise((resolve) => setTimeout(resolve, restMs()));
    if (document.hidden) await new Promise(requestAnimationFrame);
  });
}
