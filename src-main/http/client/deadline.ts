import type { FailurePhase } from '../../../src-shared/failure.ts';
import { EMPTY_BODY, pulledBody, toBody } from '../message/body.ts';
import { Lifetime } from '../message/lifetime.ts';
import { messageInternals } from '../message/message.ts';
import { type Request, requestInternals } from '../message/request.ts';
import type { Response } from '../message/response.ts';
import { TransferError } from '../raw/transfer-error.ts';

const SLICE_BYTES = 64 * 1024;

export interface Timeouts {
  /** For the whole exchange: connecting, every redirect, and reading the body. */
  readonly timeoutMs?: number;
  /** For each wait in which nothing is sent or received. Time between reads of the body does not count. */
  readonly inactivityTimeoutMs?: number;
}

/** A client's timeouts on one call of `do`. They end the requests' lifetime, so they hold for any transport. */
export class Deadline {
  readonly #lifetime: Lifetime;
  readonly #inactivityMs: number | undefined;
  readonly #whole: NodeJS.Timeout | undefined;
  #quiet: NodeJS.Timeout | undefined;
  #phase: FailurePhase = 'response head';

  constructor(request: Request, { timeoutMs, inactivityTimeoutMs }: Timeouts) {
    this.#lifetime = Lifetime.within(requestInternals.lifetime(request));
    this.#inactivityMs = inactivityTimeoutMs;
    this.#whole = timeoutMs ? this.#after(timeoutMs, 'the exchange took over') : undefined;
    this.#lifetime.watch(() => this.release());
  }

  /** Puts a copy of a request under these timeouts. Each piece that its body gives counts as activity. */
  govern(request: Request): void {
    requestInternals.setLifetime(request, this.#lifetime);
    const body = toBody(request.body);
    if (!this.#inactivityMs || body === EMPTY_BODY) return;
    // A large piece is handed over in slices, so that a slow upload of it is seen to move.
    let rest: Buffer | null = null;
    const read = async () => {
      this.#quiet?.refresh();
      const data = rest ?? (await body.read());
      rest = data !== null && data.length > SLICE_BYTES ? data.subarray(SLICE_BYTES) : null;
      return data?.subarray(0, SLICE_BYTES) ?? null;
    };
    messageInternals.setBody(
      request,
      pulledBody(read, () => body.close(), body.length),
    );
  }

  /** Waits for `work`, but no longer than the timeouts allow. */
  wait<T>(work: Promise<T>, discard?: (late: T) => void): Promise<T> {
    const lifetime = this.#lifetime;
    if (this.#inactivityMs) this.#quiet = this.#after(this.#inactivityMs, 'nothing moved for');
    const quiet = this.#quiet;
    return new Promise((resolve, reject) => {
      const stop = () => {
        clearTimeout(quiet);
        this.#quiet = undefined;
        unwatch();
      };
      const unwatch = lifetime.watch(reject);
      work.then(
        (result) => {
          stop();
          if (lifetime.reason !== undefined) discard?.(result);
          resolve(result);
        },
        (error: unknown) => {
          stop();
          reject(error);
        },
      );
    });
  }

  /** Keeps the timeouts running until the body of the final response has ended. */
  follow(response: Response): void {
    const body = toBody(response.body);
    this.#phase = 'response body';
    this.#whole?.unref();
    if (body === EMPTY_BODY) {
      this.release();
      return;
    }
    const close = () => {
      this.release();
      body.close();
    };
    const read = async () => {
      try {
        if (this.#lifetime.reason !== undefined) throw this.#lifetime.reason;
        const next = body.next();
        const data = next instanceof Promise ? await this.wait(next) : next;
        if (data === null) this.release();
        return data;
      } catch (error) {
        close();
        throw error;
      }
    };
    messageInternals.setBody(response, pulledBody(read, close, body.length));
  }

  release(): void {
    clearTimeout(this.#whole);
    clearTimeout(this.#quiet);
    this.#lifetime.release();
  }

  #after(ms: number, what: string): NodeJS.Timeout {
    return setTimeout(
      () => this.#lifetime.end(new TransferError('timeout', 'origin', this.#phase, `${what} ${ms} ms`)),
      ms,
    );
  }
}
