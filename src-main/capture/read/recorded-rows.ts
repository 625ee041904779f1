import { countWhile, type IdRange, rangesOf } from '../file/id-ranges.ts';
import { IdRuns } from './id-runs.ts';
import { type KeyedId, type Rows, SortedRows } from './sorted-rows.ts';

/**
 * Rows in the order of recording, with each replay under its first ancestor. This is the list that stays open for days,
 * so only its replays and its gaps take memory.
 */
export class RecordedRows implements Rows {
  readonly #originals = new IdRuns();
  readonly #replays: SortedRows;
  readonly #rootsOf: (ids: readonly number[]) => KeyedId[];

  /** `rootsOf` gives those of the ids that are replays, each with the id of its first ancestor. */
  constructor(rootsOf: (ids: readonly number[]) => KeyedId[]) {
    this.#rootsOf = rootsOf;
    this.#replays = new SortedRows(rootsOf);
  }

  get length(): number {
    return this.#originals.length + this.#replays.length;
  }

  slice(from: number, to: number): number[] {
    const ids: number[] = [];
    let replay = countWhile(this.#replays.length, (each) => this.#placeOf(each) < from);
    for (let index = from, place = this.#placeOf(replay); index < Math.min(to, this.length); index++) {
      if (index !== place) ids.push(this.#originals.at(index - replay));
      else {
        ids.push(...this.#replays.slice(replay, ++replay));
        place = this.#placeOf(replay);
      }
    }
    return ids;
  }

  indexOf(id: number): number {
    if (!this.#originals.has(id)) return this.#placeOf(this.#replays.indexOf(id));
    return this.#originals.countBelow(id) + countWhile(this.#replays.length, (each) => this.#rootOf(each) < id);
  }

  insert(rising: readonly number[]): void {
    const replays = this.#rootsOf(rising);
    const replayed = new Set(replays.map(([id]) => id));
    this.#originals.add(replayed.size === 0 ? rising : rising.filter((id) => !replayed.has(id)));
    this.#replays.insertKeyed(replays);
  }

  remove(gone: readonly IdRange[]): boolean {
    const before = this.length;
    this.#originals.remove(gone);
    this.#replays.remove(gone);
    return this.length < before;
  }

  /** An original keeps its place whatever becomes of it, so one that still matches is left where it is. */
  revise(changed: readonly number[], matching: readonly number[]): boolean {
    const staying = new Set(matching.filter((id) => this.#originals.has(id)));
    const removed = this.remove(rangesOf(changed.filter((id) => !staying.has(id))));
    if (staying.size < matching.length) this.insert(matching.filter((id) => !staying.has(id)));
    return removed || matching.length > 0;
  }

  #rootOf(replay: number): number {
    return Number(this.#replays.keyAt(replay));
  }

  /** The row of the replay at this position among the replays, or -1 if there is none. */
  #placeOf(replay: number): number {
    if (replay < 0 || replay >= this.#replays.length) return -1;
    return replay + this.#originals.countBelow(this.#rootOf(replay) + 1);
  }
}
