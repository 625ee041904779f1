import fc from 'fast-check';

export const latin1 = (text) => Buffer.from(text, 'latin1');

/** Where to cut an input: anywhere, or after every byte. */
export const cuts = fc.oneof(fc.constant('every byte'), fc.array(fc.nat(), { maxLength: 12 }));

export function split(bytes, where) {
  if (where === 'every byte') return Array.from(bytes, (_, at) => bytes.subarray(at, at + 1));
  const points = [0, ...where.map((point) => point % (bytes.length + 1)), bytes.length].sort((a, b) => a - b);
  return points.slice(1).map((end, at) => bytes.subarray(points[at], end));
}

/** Valid input with a few bytes changed, dropped or added, which gets further into a parser than noise does. */
export function damaged(valid) {
  const change = fc.tuple(
    fc.nat(),
    fc.nat(2),
    fc.array(fc.oneof(fc.constantFrom(0, 10, 13, 32, 58, 255), fc.nat(255)), { maxLength: 3 }),
  );
  return fc.tuple(valid, fc.array(change, { maxLength: 4 })).map(([bytes, changes]) => {
    const result = [...bytes];
    for (const [at, dropped, added] of changes) result.splice(at % (result.length + 1), dropped, ...added);
    return Buffer.from(result);
  });
}
