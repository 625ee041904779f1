import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { byteLiteral, plainTextOf, textLiteral } from './literals.ts';
import { isNamed, isOrdinaryPath, type SnippetWriter, urlOf } from './snippet-request.ts';

function literal(bytes: string): string {
  const raw = bytes.includes('"') && !bytes.includes('`') ? plainTextOf(bytes) : undefined;
  return raw === undefined ? (textLiteral(bytes, 'go') ?? byteLiteral(bytes, 'go')) : `\`${raw}\``;
}

/** A map's keys keep their case, where `Header.Add` would change it. */
function headerLiteral(fields: readonly Field[]): string[] {
  const values = new Map<string, string[]>();
  for (const [name, value] of fields) values.set(name, [...(values.get(name) ?? []), literal(value)]);
  const width = Math.max(0, ...[...values.keys()].map((name) => name.length)) + 3;
  return [...values].map(([name, list]) => `\t\t${`${literal(name)}:`.padEnd(width)} {${list.join(', ')}},`);
}

export const goProgram: SnippetWriter = (request, notes) => {
  const { method, origin, target, body, chunked, trailers, version } = request;
  const host = fieldValue(request.fields, 'host');
  // Go looks these two up by their canonical names, and sends no User-Agent when it is empty.
  const canonical = (field: Field) =>
    ['User-Agent', 'Accept-Encoding'].find((name) => isNamed(field, name.toLowerCase()));
  const fields = request.fields
    .filter((field) => !isNamed(field, 'host', 'content-length', 'transfer-encoding', 'trailer'))
    .map((field): Field => [canonical(field) ?? field[0], field[1]]);
  if (fieldValue(fields, 'user-agent') === undefined) fields.push(['User-Agent', '']);
  if (version === 'HTTP/2 without TLS') notes.push('net/http sends it as HTTP/1.1');

  const query = target.indexOf('?');
  const path = query < 0 ? target : target.slice(0, query);
  const parses = isOrdinaryPath(path) && urlOf(request) === origin + target;
  const opaque = path.startsWith('//') ? `//${request.authority}${path}` : path;
  const withBody = body !== '' || chunked;
  const check = ['\tif err != nil {', '\t\tlog.Fatal(err)', '\t}'];
  return [
    'package main',
    '',
    'import (',
    ...['fmt', 'io', 'log', 'net/http', 'os', ...(withBody ? ['strings'] : [])].map((name) => `\t"${name}"`),
    ')',
    '',
    'func main() {',
    ...(withBody ? [`\tbody := strings.NewReader(${literal(body)})`] : []),
    `\treq, err := http.NewRequest(${literal(method)}, ${literal(parses ? origin + target : origin)}, ${withBody ? 'body' : 'nil'})`,
    ...check,
    ...(parses ? [] : [`\treq.URL.Opaque = ${literal(opaque)}`]),
    ...(parses || query < 0 ? [] : [`\treq.URL.RawQuery = ${literal(target.slice(query + 1))}`]),
    ...(host === undefined || host === request.authority ? [] : [`\treq.Host = ${literal(host)}`]),
    '\treq.Header = http.Header{',
    ...headerLiteral(fields),
    '\t}',
    ...(chunked || (withBody && trailers.length > 0) ? ['\treq.TransferEncoding = []string{"chunked"}'] : []),
    ...(trailers.length > 0 ? ['\treq.Trailer = http.Header{', ...headerLiteral(trailers), '\t}'] : []),
    '',
    '\ttransport := &http.Transport{Proxy: http.ProxyFromEnvironment, DisableCompression: true}',
    '\tresp, err := transport.RoundTrip(req)',
    ...check,
    '\tdefer resp.Body.Close()',
    '\tfmt.Println(resp.Status)',
    '\tif _, err := io.Copy(os.Stdout, resp.Body); err != nil {',
    '\t\tlog.Fatal(err)',
    '\t}',
    '}',
    '',
  ].join('\n');
};
