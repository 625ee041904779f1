import { fieldValue } from '../../../src-shared/field.ts';
import { base64Of, byteLiteral, textLiteral } from './literals.ts';
import { isNamed, type SnippetWriter, urlOf } from './snippet-request.ts';

/** A script for the `roundtrip/http` library. */
export const roundtripScript: SnippetWriter = (request, notes) => {
  const { method, origin, target, body, chunked, trailers } = request;
  const literal = (bytes: string) => byteLiteral(bytes, 'javascript');
  const host = fieldValue(request.fields, 'host');
  const fields = request.fields.filter(
    (field) => !isNamed(field, 'host', 'content-length', 'transfer-encoding', 'trailer'),
  );
  if (fieldValue(fields, 'user-agent') === undefined) fields.push(['User-Agent', '']);
  if (urlOf(request) !== origin + target) notes.push('roundtrip/http rewrites its target');
  const content = textLiteral(body, 'javascript') ?? `Buffer.from('${base64Of(body)}', 'base64')`;
  return [
    "import { newRequest, Transport } from 'roundtrip/http';",
    '',
    `const request = newRequest(${literal(method)}, ${literal(urlOf(request))}${body === '' ? '' : `, {\n  body: ${content},\n}`});`,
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
