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
