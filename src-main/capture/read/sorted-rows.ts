export type SortKey = number | string;
export type KeyedId = readonly [id: number, key: SortKey];

function compare([idA, keyA]: KeyedId, [idB, keyB]: KeyedId): number {
  return keyA === keyB ? idA - idB : keyA < keyB ? -1 : 1;
}

/** Ids in the order of their keys, and of themselves where keys are equal. */
export class SortedRows {
  readonly ids: number[] = [];
  readonly #keys: SortKey[] = [];

  /** Adds rising ids that are their own keys. */
  insertPlain(rising: readonly number[]): void {
    if ((rising[0] ?? 0) <= Number(this.#keys.at(-1) ?? 0)) {
      this.insert(rising.map((id) => [id, id]));
      return;
    }
    for (const id of rising) {
      this.ids.push(id);
      this.#keys.push(id);
    }
  }

  /** Merges from the end, so rows that belong there cost nothing for those before them. */
  insert(rows: KeyedId[]): void {
    const { ids } = this;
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

  /** Says whether any row went. Ids below `lowest` are not asked about, which is much faster. */
  remove(gone: (id: number) => boolean, lowest = 0): boolean {
    const { ids } = this;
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
