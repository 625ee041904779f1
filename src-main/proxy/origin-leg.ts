import type { Moment } from '../../src-shared/exchange.ts';
import type { Hijacked, Trace } from '../http/raw/message.ts';
import { asTransferError, type TransferError } from '../http/raw/transfer-error.ts';
import { LinkReader } from './link-reader.ts';

type Marks = Pick<Trace, 'mark'>;

/** A tunnel's connection to its origin, made alongside the client's and watched until someone takes it. */
export class OriginLeg {
  /** Set once it is connected. */
  reader: LinkReader | undefined;
  error: TransferError | undefined;
  /** Called when it connects or fails, and at each change of its reader. */
  onChange: (() => void) | undefined;
  readonly #open: (trace: Marks) => Promise<Hijacked>;
  readonly #moments: Array<[Moment, number]> = [];
  #follower: Marks | undefined;
  #settled: Promise<void> | undefined;

  constructor(open: (trace: Marks) => Promise<Hijacked>) {
    this.#open = open;
  }

  get started(): boolean {
    return this.#settled !== undefined;
  }

  /** Resolves when it has connected or failed. */
  start(): Promise<void> {
    this.#settled ??= this.#open({ mark: (moment, at = performance.now()) => this.#mark(moment, at) })
      .then(
        (link) => {
          this.reader = new LinkReader(link);
          this.reader.onChange = () => this.onChange?.();
        },
        (error) => {
          this.error = asTransferError(error, 'origin', 'connect');
        },
      )
      .then(() => this.onChange?.());
    return this.#settled;
  }

  /** Tells `trace` of the moments so far, and of those to come. */
  follow(trace: Marks | undefined): void {
    this.#follower = trace;
    for (const [moment, at] of this.#moments) trace?.mark(moment, at);
  }

  /** The connection, or the reason that there is none. */
  async take(trace: Marks | undefined): Promise<Hijacked> {
    this.follow(trace);
    await this.start();
    this.onChange = undefined;
    if (this.reader === undefined) throw this.error;
    return this.reader.release();
  }

  #mark(moment: Moment, at: number): void {
    this.#moments.push([moment, at]);
    this.#follower?.mark(moment, at);
  }
}
