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

/** The lower-cased members of a comma-separated field such as `Connection`, across all its lines. */
export function fieldTokens(fields: readonly Field[], name: string): string[] {
  return fieldValues(fields, name)
    .flatMap((value) => value.split(','))
    .map((token) => token.trim().toLowerCase())
    .filter((token) => token !== '');
}
