import { type IdRange, rangesOf, within } from '../file/id-ranges.ts';

export type SortKey = number | string;
export type KeyedId = readonly [id: number, key: SortKey];

function compare([idA, keyA]: KeyedId, [idB, keyB]: KeyedId): number {
  return keyA === keyB ? idA - idB : keyA < keyB ? -1 : 1;
}

/** The ids of a list's exchanges, in the list's order. */
export interface Rows {
  readonly length: number;
  slice(from: number, to: number): number[];
  /** -1 for an id that is not among them. */
  indexOf(id: number): number;
  /** None of them may be here already. */
  insert(rising: readonly number[]): void;
  /** `gone` is in rising order, with no overlaps. Says whether any row went. */
  remove(gone: readonly IdRange[]): boolean;
  /** Of the exchanges that have `changed`, only the `matching` belong here now. Says whether any row is affected. */
  revise(changed: readonly number[], matching: readonly number[]): boolean;
}

/** Ids in the order of their keys, and of themselves where keys are equal. */
export class SortedRows implements Rows {
  readonly #ids: number[] = [];
  readonly #keys: SortKey[] = [];
  readonly #keysOf: (ids: readonly number[]) => KeyedId[];

  constructor(keysOf: (ids: readonly number[]) => KeyedId[]) {
    this.#keysOf = keysOf;
  }

  get length(): number {
    return this.#ids.length;
  }

  slice(from: number, to: number): number[] {
    return this.#ids.slice(from, to);
  }

  indexOf(id: number): number {
    return this.#ids.lastIndexOf(id);
  }

  keyAt(index: number): SortKey | undefined {
    return this.#keys[index];
  }

  insert(rising: readonly number[]): void {
    this.insertKeyed(this.#keysOf(rising));
  }

  revise(changed: readonly number[], matching: readonly number[]): boolean {
    const removed = this.remove(rangesOf(changed));
    this.insert(matching);
    return removed || matching.length > 0;
  }

  /** Merges from the end, so rows that belong there cost nothing for those before them. */
  insertKeyed(rows: KeyedId[]): void {
    const ids = this.#ids;
    const keys = this.#keys;
    rows.sort(compare);
    let old = ids.length - 1;
    for (const [id, key] of rows) {
      ids.push(id);
      keys.push(key);
    }
    let place = ids.length - 1;
    for (const [id, key] of rows.reverse()) {
      for (; old >= 0; old--, place--) {
        const oldId = ids[old] ?? 0;
        const oldKey = keys[old] ?? 0;
        if (oldKey === key ? oldId < id : oldKey < key) break;
        ids[place] = oldId;
        keys[place] = oldKey;
      }
      ids[place] = id;
      keys[place--] = key;
    }
  }

  remove(ranges: readonly IdRange[]): boolean {
    const gone = within(ranges);
    // Nearly all rows are older than those that change, and are passed over without a call.
    const lowest = ranges[0]?.[0] ?? Number.POSITIVE_INFINITY;
    const ids = this.#ids;
    const keys = this.#keys;
    let kept = 0;
    for (; kept < ids.length; kept++) {
      const id = ids[kept] ?? 0;
      if (id >= lowest && gone(id)) break;
    }
    if (kept === ids.length) return false;
    for (let at = kept; at < ids.length; at++) {
      const id = ids[at] ?? 0;
      if (id >= lowest && gone(id)) continue;
      ids[kept] = id;
      keys[kept++] = keys[at] ?? 0;
    }
    ids.length = keys.length = kept;
    return true;
  }
}
