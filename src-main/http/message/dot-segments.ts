/** Resolves `.` and `..` in an absolute path (RFC 3986 §5.2.4). Empty segments stay. */
export function withoutDotSegments(path: string): string {
  const segments = path.split('/').slice(1);
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === '..') kept.pop();
    else if (segment !== '.') kept.push(segment);
  }
  if (segments.at(-1) === '.' || segments.at(-1) === '..') kept.push('');
  return `/${kept.join('/')}`;
}
