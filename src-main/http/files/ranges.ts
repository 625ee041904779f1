export interface ByteRange {
  readonly start: number;
  /** One past the last byte. */
  readonly end: number;
}

const RANGE = /^(\d*)[ \t]*-[ \t]*(\d*)$/;

/** Reads a `Range` field (RFC 9110 §14.1.2) for content of `size` bytes. No ranges means all of it. */
export function parseRanges(field: string, size: number): ByteRange[] | 'malformed' | 'unsatisfiable' {
  if (field === '') return [];
  if (!field.startsWith('bytes=')) return 'malformed';
  const specs = field
    .slice('bytes='.length)
    .split(',')
    .map((spec) => spec.trim())
    .filter((spec) => spec !== '');
  const ranges: ByteRange[] = [];
  for (const spec of specs) {
    const [, first, last] = RANGE.exec(spec) ?? [];
    if (!first && !last) return 'malformed';
    const start = first ? Number(first) : Math.max(0, size - Number(last));
    if (start >= size) continue;
    if (first && last && Number(last) < start) return 'malformed';
    ranges.push({ start, end: first && last ? Math.min(Number(last) + 1, size) : size });
  }
  // Empty content has no range to give, and clients that always send one still want it.
  if (ranges.length === 0) return specs.length > 0 && size > 0 ? 'unsatisfiable' : [];
  // Ranges that add up to more than the whole only multiply the work.
  return ranges.reduce((sum, { start, end }) => sum + end - start, 0) > size ? [] : ranges;
}

export function contentRange({ start, end }: ByteRange, size: number): string {
  return `bytes ${start}-${end - 1}/${size}`;
}
