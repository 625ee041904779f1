import { fieldValue } from '../../../src-shared/field.ts';
import { base64Of, byteLiteral, textLiteral } from './literals.ts';
import { isNamed, type SnippetRequest, type SnippetWriter, urlOf } from './snippet-request.ts';

/** `fetch` throws on these. */
const REFUSED = ['keep-alive', 'upgrade', 'expect'];

function bodyExpression({ body, fields }: SnippetRequest): string {
  const text = textLiteral(body, 'javascript');
  if (text === undefined) return `Uint8Array.from(atob('${base64Of(body)}'), (char) => char.charCodeAt(0))`;
  // A string would get a Content-Type that the request did not have.
  return fieldValue(fields, 'content-type') === undefined ? `new TextEncoder().encode(${text})` : text;
}

export const fetchCall: SnippetWriter = (request, notes) => {
  const { method, body, origin, target } = request;
  const url = urlOf(request);
  const literal = (bytes: string) => byteLiteral(bytes, 'javascript');
  if (/^(?:TRACE|TRACK)$/i.test(method)) throw new Error(`fetch cannot send ${method}`);
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.href.slice(parsed.origin.length) !== target) notes.push('fetch rewrites its target');

  const fields = request.fields.filter((field) => {
    if (isNamed(field, 'content-length', 'transfer-encoding')) return false;
    if (isNamed(field, 'host') && origin.endsWith(`//${field[1]}`)) return false;
    const refused =
      isNamed(field, 'host', ...REFUSED) || (isNamed(field, 'connection') && !/^(?:close|keep-alive)$/i.test(field[1]));
    if (refused) notes.push(`fetch cannot set its ${field[0]} field`);
    return !refused;
  });
  const repeats = new Set(fields.map(([name]) => name.toLowerCase())).size < fields.length;
  if (repeats) notes.push('fetch joins its repeated fields');
  if (request.trailers.length > 0) notes.push('fetch cannot send its trailers');
  const bodyless = /^(?:GET|HEAD)$/i.test(method);
  if (bodyless && body !== '') notes.push(`fetch cannot send a body with ${method}`);

  const headers = fields.map(([name, value]) => `    [${literal(name)}, ${literal(value)}],`);
  return [
    `const response = await fetch(${literal(url)}, {`,
    `  method: ${literal(method)},`,
    ...(headers.length > 0 ? ['  headers: [', ...headers, '  ],'] : []),
    ...(bodyless || body === '' ? [] : [`  body: ${bodyExpression(request)},`]),
    "  redirect: 'manual',",
    '});',
    'console.log(response.status, await response.text());',
    '',
  ].join('\n');
};
