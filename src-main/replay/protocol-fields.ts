// The same request's fields in the other protocol (RFC 9113 §8.2 and §8.3). Fields that already suit it stay as they are.
import { type DraftField, isSentAs } from '../../src-shared/draft.ts';

const CONNECTION_SPECIFIC = new Set(['connection', 'keep-alive', 'proxy-connection', 'transfer-encoding', 'upgrade']);

const isPseudo = (field: DraftField) => field.name.startsWith(':');

/** Lower-cases names, and drops the fields that belong to an HTTP/1 connection. */
export function multiplexedFields(fields: readonly DraftField[]): DraftField[] {
  return fields
    .map((field) => ({ ...field, name: field.name.toLowerCase() }))
    .filter(({ name, value }) => !CONNECTION_SPECIFIC.has(name) && (name !== 'te' || value === 'trailers'));
}

/** Pseudo-fields that are missing are added as `auto`, and `Host` becomes `:authority` unless `keepHost`. */
export function asHttp2Fields(fields: readonly DraftField[], keepHost: boolean): DraftField[] {
  const all = multiplexedFields(fields);
  const host =
    keepHost || all.some(({ name }) => name === ':authority') ? undefined : all.find(({ name }) => name === 'host');
  const pseudo = all.filter(isPseudo);
  const missing = (name: string): DraftField[] =>
    pseudo.some((field) => field.name === name) ? [] : [{ name, value: '', auto: true }];
  return [
    ...missing(':method'),
    ...missing(':scheme'),
    ...(host === undefined ? [] : [{ ...host, name: ':authority' }]),
    ...pseudo,
    ...missing(':path'),
    ...all.filter((field) => field !== host && !isPseudo(field)),
  ];
}

/** Drops pseudo-fields, makes `Host` of `:authority`, and joins the cookies that HTTP/2 had split. */
export function asHttp1Fields(fields: readonly DraftField[]): DraftField[] {
  if (!fields.some(isPseudo)) return [...fields];
  const authority = fields.some((field) => isSentAs(field, 'host'))
    ? undefined
    : fields.find((field) => isSentAs(field, ':authority'));
  const cookies = fields.filter((field) => isSentAs(field, 'cookie'));
  const rest = fields.flatMap((field) => {
    if (field === cookies[0]) return [{ ...field, value: cookies.map(({ value }) => value).join('; ') }];
    return isPseudo(field) || isSentAs(field, 'cookie') ? [] : [field];
  });
  return authority === undefined ? rest : [{ ...authority, name: 'Host' }, ...rest];
}
