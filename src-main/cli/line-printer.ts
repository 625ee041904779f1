import type { Writable } from 'node:stream';

const FLUSH_MS = 20;
/** Past this many bytes that the reader has not taken, lines are counted instead of kept. */
const MAX_UNREAD_BYTES = 16 * 1024 * 1024;

/** Prints lines in batches, so that neither a write for each nor a reader that stalls can slow the traffic. */
export class LinePrinter {
  readonly #output: Writable;
  readonly #onSkipped: (count: number) => void;
  #text = '';
  #skipped = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(output: Writable, onSkipped: (count: number) => void) {
    this.#output = output;
    this.#onSkipped = onSkipped;
  }

  print(line: string): void {
    if (this.#output.writableLength > MAX_UNREAD_BYTES) {
      this.#skipped++;
      return;
    }
    this.#text += `${line}\n`;
    this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#skipped > 0) this.#onSkipped(this.#skipped);
    if (this.#text !== '' && this.#output.writable) this.#output.write(this.#text);
    this.#skipped = 0;
    this.#text = '';
  }
}
