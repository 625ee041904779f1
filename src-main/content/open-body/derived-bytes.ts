import type { Extent } from '../../../src-shared/content.ts';
import { messageOf } from '../../../src-shared/failure.ts';
import { Spool } from '../../storage/spool.ts';
import type { Bytes } from '../codings.ts';
import { MAX_DECODED_BYTES } from '../decode-content.ts';
import type { Following, LiveBytes } from './live-bytes.ts';

/** Where work on a body keeps what does not fit in memory, and what ends that work. */
export interface Workplace {
  readonly folder: string;
  readonly signal: AbortSignal;
}

export interface Deriving extends Following {
  note(text: string): void;
}

export function openSpool({ folder, signal }: Workplace): Spool {
  signal.throwIfAborted();
  const spool = new Spool(folder, MAX_DECODED_BYTES);
  signal.addEventListener('abort', () => spool.close());
  return spool;
}

/** The output of some work on a body, which runs in the background and can be read while it does. */
export class DerivedBytes implements LiveBytes {
  readonly #spool: Spool;
  readonly #notes: string[] = [];
  #ended = false;
  #starved = () => false;

  constructor(workplace: Workplace, derive: (work: Deriving) => Bytes) {
    this.#spool = openSpool(workplace);
    void this.#run(derive, workplace.signal);
  }

  extent(): Extent {
    return { size: this.#spool.size, ended: this.#ended, notes: this.#notes };
  }

  read(start: number, end: number): Buffer {
    return this.#spool.read(start, end);
  }

  working(): boolean {
    return !this.#ended && !this.#starved();
  }

  async #run(derive: (work: Deriving) => Bytes, signal: AbortSignal): Promise<void> {
    const note = (text: string) => void this.#notes.push(text);
    try {
      for await (const bytes of derive({ signal, note, starved: (still) => (this.#starved = still) })) {
        signal.throwIfAborted();
        this.#spool.append(bytes);
      }
    } catch (error) {
      note(`This view stops here: ${messageOf(error)}.`);
    }
    this.#ended = true;
  }
}
