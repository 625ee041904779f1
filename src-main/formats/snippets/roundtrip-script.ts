import { fieldValue } from '../../../src-shared/field.ts';
import { base64Of, byteLiteral, textLiteral } from './literals.ts';
import { isNamed, isOrdinaryPath, type SnippetWriter, urlOf } from './snippet-request.ts';

/** A script for the `roundtrip/http` library. */
export const roundtripScript: SnippetWriter = (request, notes) => {
  const { method, target, body, chunked, trailers } = request;
  const literal = (bytes: string) => byteLiteral(bytes, 'javascript');
  const host = fieldValue(request.fields, 'host');
  const fields = request.fields.filter(
    (field) => !isNamed(field, 'host', 'content-length', 'transfer-encoding', 'trailer'),
  );
  if (fieldValue(fields, 'user-agent') === undefined) fields.push(['User-Agent', '']);
  const [path = '', query = ''] = target.split(/\?(.*)/s);
  const parses = isOrdinaryPath(path);
  if (/[^!-~]|#/.test(query)) notes.push('roundtrip/http escapes its query');
  const url = parses ? urlOf(request) : urlOf({ ...request, target: `/${target.slice(path.length)}` });
  const content = textLiteral(body, 'javascript') ?? `Buffer.from('${base64Of(body)}', 'base64')`;
  return [
    "import { newRequest, Transport } from 'roundtrip/http';",
    '',
    `const request = newRequest(${literal(method)}, ${literal(url)}${body === '' ? '' : `, {\n  body: ${content},\n}`});`,
    ...(parses ? [] : [`request.url.rawPath = ${literal(path)};`]),
    ...(host === undefined || host === request.authority ? [] : [`request.host = ${literal(host)};`]),
    ...fields.map(([name, value]) => `request.header.add(${literal(name)}, ${literal(value)});`),
    ...(chunked ? ['request.chunked = true;'] : []),
    ...trailers.map(([name, value]) => `request.trailer.add(${literal(name)}, ${literal(value)});`),
    '',
    'const response = await new Transport({ disableCompression: true }).roundTrip(request);',
    'console.log(response.status, await response.body.text());',
    '',
  ].join('\n');
};
