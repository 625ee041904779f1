import { fieldValue } from '../../../src-shared/field.ts';
import { isAscii } from '../byte-text.ts';
import { byteLiteral, textLiteral } from './literals.ts';
import { isNamed, type SnippetWriter, urlOf } from './snippet-request.ts';

/** A prepared request, because `requests.request` adds fields of its own and tidies the URL. */
export const pythonRequests: SnippetWriter = (request, notes) => {
  const { method, body, target, chunked } = request;
  const url = urlOf(request);
  const literal = (bytes: string) => byteLiteral(bytes, 'python');

  const joined = new Map<string, [name: string, value: string]>();
  for (const field of request.fields) {
    const [name, value] = field;
    const implied = isNamed(field, 'host') && value === request.authority && field === request.fields[0];
    if (implied || isNamed(field, 'transfer-encoding')) continue;
    const earlier = joined.get(name.toLowerCase());
    if (earlier === undefined) joined.set(name.toLowerCase(), [name, value]);
    else {
      earlier[1] += (isNamed(field, 'cookie') ? '; ' : ', ') + value;
      notes.push(`requests joins its repeated ${name} fields`);
    }
  }
  const headers = [...joined.values()].map(([name, value]) => `        ${literal(name)}: ${literal(value)},`);
  const skipped = ['Accept-Encoding', 'User-Agent'].filter(
    (name) => fieldValue(request.fields, name.toLowerCase()) === undefined,
  );
  headers.push(...skipped.map((name) => `        "${name}": SKIP_HEADER,`));
  if (!/^\/(?:[\w!$&'()*+,./:;=?@~-]|%[\dA-F]{2})*$/.test(target.slice(0, 65_536)))
    notes.push('requests rewrites the escapes of its target');
  if (/^[^?]*\?$/.test(target)) notes.push('requests drops the ? of its empty query');
  if (request.trailers.length > 0) notes.push('requests cannot send its trailers');

  const text = isAscii(body) ? undefined : textLiteral(body, 'python');
  const data = text === undefined ? `b${literal(body)}` : `${text}.encode()`;
  return [
    'import requests',
    ...(skipped.length > 0 ? ['from urllib3.util import SKIP_HEADER'] : []),
    '',
    `url = ${literal(url)}`,
    'request = requests.Request(',
    `    ${literal(method)},`,
    '    url,',
    '    headers={',
    ...headers,
    '    },',
    ...(chunked ? [`    data=iter([${data}]),`] : body === '' ? [] : [`    data=${data},`]),
    ').prepare()',
    ...(/[^\w/?&=-]/.test(target) ? ['request.url = url  # as it was sent, not normalised'] : []),
    ...(method === method.toUpperCase() ? [] : [`request.method = ${literal(method)}`]),
    'response = requests.Session().send(request, allow_redirects=False)',
    'print(response.status_code, response.text)',
    '',
  ].join('\n');
};
