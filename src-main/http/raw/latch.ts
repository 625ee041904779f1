/**
 * Something that happens at most once, such as a client going away. It does the work of an `AbortSignal` on the
 * forwarding path, where making and listening to one for each request costs more than parsing the request.
 */
export class Latch<Reason = Error> {
  #state: { readonly reason: Reason } | undefined;
  #listeners: Array<(reason: Reason) => void> = [];

  get fired(): boolean {
    return this.#state !== undefined;
  }

  get reason(): Reason | undefined {
    return this.#state?.reason;
  }

  fire(reason: Reason): void {
    if (this.#state !== undefined) return;
    this.#state = { reason };
    for (const listener of this.#listeners.splice(0)) listener(reason);
  }

  /** Calls `listener` when it fires, or now if it has. A latch can outlive a request, so `unlisten` when done. */
  listen(listener: (reason: Reason) => void): void {
    if (this.#state === undefined) this.#listeners.push(listener);
    else listener(this.#state.reason);
  }

  unlisten(listener: (reason: Reason) => void): void {
    const listeners = this.#listeners;
    if (listeners[listeners.length - 1] === listener) listeners.pop();
    else if (listeners.includes(listener)) listeners.splice(listeners.indexOf(listener), 1);
  }
}

/** Stops waiting for `work` when `cancelled` fires. The work itself goes on. */
export function untilCancelled<T>(work: Promise<T>, cancelled: Latch): Promise<T> {
  return new Promise((resolve, reject) => {
    cancelled.listen(reject);
    work.then(resolve, reject).finally(() => cancelled.unlisten(reject));
  });
}
