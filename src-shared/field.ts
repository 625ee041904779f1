/**
 * One header or trailer field, in the case and order in which it was sent. Both strings are Latin-1 views of the
 * bytes (one character a byte), so nothing is lost whatever encoding the sender used.
 */
export type Field = readonly [name: string, value: string];

/** The first value of the field `name`, which must be given in lower case. */
export function fieldValue(fields: readonly Field[], name: string): string | undefined {
  for (const field of fields) if (field[0].length === name.length && field[0].toLowerCase() === name) return field[1];
  return undefined;
}

/** Every value of the field `name`, which must be given in lower case. */
export function fieldValues(fields: readonly Field[], name: string): string[] {
  return fields.filter((field) => field[0].toLowerCase() === name).map((field) => field[1]);
}

export function isBlank(code: number): boolean {
  return code === 0x20 || code === 0x09;
}

/** A slice without the spaces and tabs around it. `trim` would also take bytes that HTTP does not count as blank. */
export function withoutBlanks(text: string, from = 0, to = text.length): string {
  let start = from;
  let end = to;
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** The lower-cased members of a comma-separated field such as `Connection`, across all its lines. */
export function fieldTokens(fields: readonly Field[], name: string): string[] {
  return fieldValues(fields, name)
    .flatMap((value) => value.split(','))
    .map((token) => withoutBlanks(token).toLowerCase())
    .filter((token) => token !== '');
}
