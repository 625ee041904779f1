import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rangesOf } from '../file/id-ranges.ts';
import { RecordedRows } from './recorded-rows.ts';
import { SortedRows } from './sorted-rows.ts';

const IDS = Array.from({ length: 30 }, (_, at) => at + 1);
const rootOf = (id) => (id % 7 === 0 ? 1 + ((id * 3) % 6) : id === 30 ? 29 : id);
const keyed = (ids) => ids.map((id) => [id, rootOf(id)]);
const some = fc.oneof(
  fc.subarray(IDS),
  fc.tuple(fc.nat(30), fc.nat(30)).map(([from, to]) => IDS.slice(from, to)),
);
const step = fc.tuple(fc.constantFrom('insert', 'remove', 'revise'), some, some, fc.nat(32), fc.nat(32));

it.each([
  ['in the order of recording', () => new RecordedRows((ids) => keyed(ids).filter(([id, root]) => id !== root))],
  ['by a key', () => new SortedRows(keyed)],
])('rows %s stay as a sorted array would', (_, make) => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      const rows = make();
      let model = [];
      for (const [kind, ids, others, from, to] of steps) {
        const had = ids.some((id) => model.includes(id));
        const added = ids.filter((id) =>
          kind === 'insert' ? !model.includes(id) : kind === 'revise' && others.includes(id),
        );
        if (kind === 'insert') rows.insert(added);
        else if (kind === 'remove') expect(rows.remove(rangesOf(ids))).toBe(had);
        else expect(rows.revise(ids, added)).toBe(had || added.length > 0);
        const kept = kind === 'insert' ? model : model.filter((id) => !ids.includes(id));
        model = [...kept, ...added].sort((a, b) => rootOf(a) - rootOf(b) || a - b);
        expect([rows.length, rows.slice(0, Infinity), rows.slice(from, to)]).toEqual([
          model.length,
          model,
          model.slice(from, to),
        ]);
        expect(IDS.map((id) => rows.indexOf(id))).toEqual(IDS.map((id) => model.indexOf(id)));
      }
    }),
    { numRuns: 500 },
  );
});
