import { countWhile, type IdRange } from '../file/id-ranges.ts';

/** A set of ids in rising order. Consecutive ids take the memory of one, however many they are. */
export class IdRuns {
  readonly #firsts: number[] = [];
  /** How many ids there are up to the end of each run. */
  readonly #ends: number[] = [];

  get length(): number {
    return this.#before(this.#ends.length);
  }

  /** `index` must be below `length`. */
  at(index: number): number {
    const run = countWhile(this.#ends.length, (each) => this.#before(each + 1) <= index);
    return this.#first(run) + index - this.#before(run);
  }

  countBelow(id: number): number {
    const run = countWhile(this.#firsts.length, (each) => this.#first(each) < id) - 1;
    return run < 0 ? 0 : Math.min(this.#before(run + 1), this.#before(run) + id - this.#first(run));
  }

  has(id: number): boolean {
    return this.countBelow(id + 1) > this.countBelow(id);
  }

  /** None of them may be here already. */
  add(rising: readonly number[]): void {
    const later = this.#takeFrom(rising[0] ?? Number.POSITIVE_INFINITY);
    let next = 0;
    for (let at = 0; at < rising.length; at++) {
      const first = rising[at] ?? 0;
      let last = first;
      for (; rising[at + 1] === last + 1; at++) last++;
      for (let run = later[next]; run !== undefined && run[0] < first; run = later[++next]) this.#append(...run);
      this.#append(first, last);
    }
    for (const run of later.slice(next)) this.#append(...run);
  }

  /** `gone` is in rising order, with no overlaps. */
  remove(gone: readonly IdRange[]): void {
    const found = gone.filter(([first, last]) => this.countBelow(last + 1) > this.countBelow(first));
    let next = 0;
    for (let [first, last] of this.#takeFrom(found[0]?.[0] ?? Number.POSITIVE_INFINITY)) {
      for (let gap = found[next]; gap !== undefined && gap[0] <= last; gap = found[++next]) {
        this.#append(first, gap[0] - 1);
        first = Math.max(first, gap[1] + 1);
        if (gap[1] > last) break;
      }
      this.#append(first, last);
    }
  }

  #first(run: number): number {
    return this.#firsts[run] ?? 0;
  }

  #last(run: number): number {
    return this.#first(run) + this.#before(run + 1) - this.#before(run) - 1;
  }

  #before(run: number): number {
    return run === 0 ? 0 : (this.#ends[run - 1] ?? 0);
  }

  /** Takes out the runs that reach `id` or lie beyond it. */
  #takeFrom(id: number): IdRange[] {
    const kept = countWhile(this.#firsts.length, (run) => this.#last(run) < id);
    const taken = this.#firsts.slice(kept).map((first, at): IdRange => [first, this.#last(kept + at)]);
    this.#firsts.length = this.#ends.length = kept;
    return taken;
  }

  #append(first: number, last: number): void {
    if (last < first) return;
    const end = this.length + last - first + 1;
    const latest = this.#firsts.length - 1;
    if (latest >= 0 && this.#last(latest) === first - 1) this.#ends[latest] = end;
    else {
      this.#firsts.push(first);
      this.#ends.push(end);
    }
  }
}
