import { fieldTokens, fieldValue } from '../../../src-shared/field.ts';
import { isNamed, type SnippetRequest, urlOf } from './snippet-request.ts';

/** A long flag without its dashes, and its value if it takes one. */
export type CurlOption = readonly [flag: string, value?: string];

const SHORT_FLAGS: Readonly<Record<string, string>> = { request: '-X', header: '-H' };

/** Older versions of curl add `Expect` from this size on. */
const EXPECT_ABOVE = 1024;

export function writtenFlag(flag: string): string {
  return SHORT_FLAGS[flag] ?? `--${flag}`;
}

export function sendsBody({ body, chunked }: SnippetRequest): boolean {
  return body !== '' || chunked;
}

/** The options, all but the URL and the body, with which curl sends these fields in this order and none of its own. */
export function curlOptions(request: SnippetRequest, notes: string[]): CurlOption[] {
  const { method, target, version, body, origin } = request;
  const url = urlOf(request);
  const withBody = sendsBody(request);
  const options: CurlOption[] = [];
  if (method === 'HEAD' && !withBody) options.push(['head']);
  else if (method !== (withBody ? 'POST' : 'GET')) options.push(['request', method]);
  if (version === 'HTTP/1.0') options.push(['http1.0']);
  if (version === 'HTTP/1.1' && origin.startsWith('https:')) options.push(['http1.1']);
  if (version === 'HTTP/2 without TLS') options.push(['http2-prior-knowledge']);
  if (/[[\]{}]/.test(url.slice(origin.length))) options.push(['globoff']);
  if (url !== origin + target) options.push(['request-target', target]);
  else if (/\/\.\.?(?:[/?]|$)/.test(target)) options.push(['path-as-is']);

  // curl puts its Host first and its Content-Length last. Left to it there, they stay right when the command is edited.
  const fields = [...request.fields];
  const [first] = fields;
  const hostLeads = first?.[0] === 'Host' && fields.filter((field) => isNamed(field, 'host')).length === 1;
  if (!hostLeads) options.push(['header', 'Host:']);
  else if (first[1] === request.authority && !/^http:.*:80$|^https:.*:443$/.test(origin)) fields.shift();
  if (withBody && !request.chunked && fields.at(-1)?.[0] === 'Content-Length') fields.pop();
  for (const field of fields) {
    options.push(['header', request.lines.get(field) ?? (field[1] === '' ? `${field[0]};` : field.join(': '))]);
  }
  const own = [
    'User-Agent',
    'Accept',
    ...(withBody ? ['Content-Type'] : []),
    ...(body.length > EXPECT_ABOVE ? ['Expect'] : []),
  ];
  for (const name of own)
    if (fieldValue(fields, name.toLowerCase()) === undefined) options.push(['header', `${name}:`]);
  if (request.trailers.length > 0) notes.push('curl cannot send its trailers');
  return options;
}

/** With its own `Accept-Encoding` given, `--compressed` changes nothing that is sent, and makes the answer readable. */
export function asksForCompression({ fields }: SnippetRequest): boolean {
  return fieldTokens(fields, 'accept-encoding').some((coding) => /^(?:gzip|deflate|br|zstd)/.test(coding));
}
