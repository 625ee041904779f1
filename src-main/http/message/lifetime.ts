import { Latch } from '../raw/latch.ts';

type Listener = (reason: Error) => void;

/** Connects a lifetime to what ends it, and returns the way to disconnect it. */
type Attach = (end: Listener) => () => void;

/**
 * What Go's context is to a request: it ends once, with a reason. An `AbortSignal` costs more than the rest of a small
 * exchange, so one is made only for a caller who asks, and nothing is listened to until somebody cares.
 */
export class Lifetime {
  #latch: Latch | undefined;
  #signal: AbortSignal | undefined;
  #reason: Error | undefined;
  #attach: Attach | undefined;
  #detach: (() => void) | undefined;
  /** The caller's own signal, which this only stands for. */
  #foreign = false;

  constructor(attach?: Attach) {
    this.#attach = attach;
  }

  static ofSignal(signal: AbortSignal): Lifetime {
    const lifetime = new Lifetime();
    lifetime.#signal = signal;
    lifetime.#foreign = true;
    return lifetime;
  }

  /** One that also ends with `parent`, until it is released. */
  static within(parent: Lifetime | undefined): Lifetime {
    return new Lifetime(parent && ((end) => parent.watch(end)));
  }

  get latch(): Latch {
    if (this.#latch === undefined) {
      this.#latch = new Latch();
      if (this.#reason !== undefined) this.#latch.fire(this.#reason);
      else this.#detach = this.#attach?.((reason) => this.end(reason));
    }
    return this.#latch;
  }

  /** Why it has ended, if it has. */
  get reason(): Error | undefined {
    if (this.#foreign) return this.#signal?.aborted ? reasonOf(this.#signal) : undefined;
    return this.#attach === undefined ? this.#reason : this.latch.reason;
  }

  get signal(): AbortSignal {
    if (this.#signal === undefined) {
      const controller = new AbortController();
      this.#signal = controller.signal;
      this.latch.listen((reason) => controller.abort(reason));
    }
    return this.#signal;
  }

  /** Calls `listener` when it ends, or now if it has. Returns the way to stop watching. */
  watch(listener: Listener): () => void {
    if (this.#foreign) return watchSignal(this.signal, listener);
    const latch = this.latch;
    latch.listen(listener);
    return () => latch.unlisten(listener);
  }

  end(reason: Error): void {
    this.#reason ??= reason;
    this.release();
    this.#latch?.fire(reason);
  }

  /** Lets go of what it is attached to, which may live much longer. */
  release(): void {
    this.#detach?.();
    this.#attach = this.#detach = undefined;
  }
}

const signalLatches = new WeakMap<AbortSignal, Latch>();

/** One listener serves all the requests that share a signal, so Node has no cause to warn of a leak. */
function watchSignal(signal: AbortSignal, listener: Listener): () => void {
  const latch = signalLatches.get(signal) ?? new Latch();
  if (signal.aborted) latch.fire(reasonOf(signal));
  else if (!signalLatches.has(signal)) {
    signalLatches.set(signal, latch);
    signal.addEventListener('abort', () => latch.fire(reasonOf(signal)), { once: true });
  }
  latch.listen(listener);
  return () => latch.unlisten(listener);
}

function reasonOf(signal: AbortSignal): Error {
  return signal.reason ?? new Error('the request was aborted');
}
