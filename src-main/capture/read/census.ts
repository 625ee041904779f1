import type { CaptureReader } from '../capture-reader.ts';

/** How many exchanges a capture has. After the first count, only new rows are counted. */
export class Census {
  readonly #reader: CaptureReader;
  #counted: { total: number; upTo: number } | undefined;

  constructor(reader: CaptureReader) {
    this.#reader = reader;
  }

  get total(): number {
    this.#counted = this.#counted === undefined ? this.#countAll() : this.#countNew(this.#counted);
    return this.#counted.total;
  }

  /** For when rows have gone. */
  forget(): void {
    this.#counted = undefined;
  }

  #countAll() {
    const { db } = this.#reader;
    if (db.number('SELECT count(*) FROM removed') === 0) {
      const [total = 0, upTo = 0] =
        db.row<number[]>('SELECT (SELECT count(*) FROM exchanges), last_exchange_id FROM capture') ?? [];
      return { total, upTo };
    }
    const ids = db.list('id', 'exchanges');
    const removed = this.#reader.removed('exchange');
    return { total: ids.filter((id) => !removed(id)).length, upTo: ids.reduce((a, b) => Math.max(a, b), 0) };
  }

  #countNew({ total, upTo }: { total: number; upTo: number }) {
    const sql = 'SELECT count(*), coalesce(max(id), ?) FROM exchanges WHERE id > ?';
    const [added = 0, last = upTo] = this.#reader.db.row<number[]>(sql, upTo, upTo) ?? [];
    return { total: total + added, upTo: last };
  }
}
