import type { Settings } from './scenario.ts';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}

export function isChosen(name: string, { only }: Settings): boolean {
  return only === undefined || only.some((start) => name.toLowerCase().startsWith(start));
}

/**
 * Measures each contender once a round, so that a machine whose speed drifts is fair to all. A first round warms them
 * up and is not counted.
 */
export async function alternate<Contender, Result>(
  contenders: readonly Contender[],
  { rounds, seconds, quick }: Settings,
  measure: (contender: Contender, seconds: number) => Promise<Result>,
): Promise<Map<Contender, Result[]>> {
  const results = new Map(contenders.map((contender) => [contender, [] as Result[]]));
  if (!quick) for (const contender of contenders) await measure(contender, 2);
  for (let round = 0; round < rounds; round++) {
    for (const [contender, own] of results) own.push(await measure(contender, seconds));
  }
  return results;
}

/** The lowest and highest round, for the reader to judge the noise. */
export function spread(values: readonly number[]): string {
  const percent = (value: number) => Math.round((value / median(values) - 1) * 100);
  return values.length > 1 ? `rounds ${percent(Math.min(...values))}% to +${percent(Math.max(...values))}%` : '';
}
