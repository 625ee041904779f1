// The fields that curl sends, in its order: its own, then the command's, then those that describe the body.
import type { Field } from '../../../src-shared/field.ts';
import { excerpt, isToken } from '../../wire/syntax.ts';
import { readable } from '../byte-text.ts';
import type { CurlFlags, ReadInput } from './curl-flags.ts';
import type { CurlUrl } from './curl-url.ts';

/** The version whose behaviour is followed. */
const USER_AGENT = 'curl/7.88.1';
/** curl asks before it sends a larger body. */
const EXPECT_ABOVE = 1024 * 1024;

export interface CurlBody {
  readonly kind: 'data' | 'form' | 'upload';
  readonly content: string;
  readonly type: string | undefined;
  /** It is piped in, so its length is not known ahead. */
  readonly streamed: boolean;
}

/** The `-H` flags. `Name:` takes one of curl's own fields away, and `Name;` sends an empty one. */
export class GivenFields {
  readonly sent: Field[] = [];
  readonly #first = new Map<string, string | null>();

  constructor(flags: CurlFlags, read: ReadInput, notes: string[]) {
    for (const value of flags.all('header')) {
      const lines = value.startsWith('@') ? (read(value.slice(1)) ?? '') : value;
      for (const line of lines.split(/[\r\n]+/)) if (line !== '') this.#add(line, notes);
    }
    const etagFile = flags.last('etag-compare');
    if (etagFile !== undefined) this.#add(`If-None-Match: ${read(etagFile)?.replace(/[\r\n]/g, '') || '""'}`, notes);
    if (flags.last('json') === undefined) return;
    for (const name of ['Content-Type', 'Accept']) if (!this.names(name)) this.#add(`${name}: application/json`, notes);
  }

  #add(line: string, notes: string[]): void {
    const [, name = '', rest] = /^([^:]*)(?::(.*)|;\s*)$/s.exec(line) ?? [];
    if (!isToken(name) || line.includes('\0')) {
      notes.push(`-H ${excerpt(readable(line))} is not a field, and was left out`);
      return;
    }
    let value = rest ?? '';
    // Only blanks go: A0 is a byte of many UTF-8 characters.
    value = value.slice(value.search(/[^ \t]|$/));
    while (value.endsWith(' ') || value.endsWith('\t')) value = value.slice(0, -1);
    const removes = rest !== undefined && value === '';
    if (!this.names(name)) this.#first.set(name.toLowerCase(), removes ? null : value);
    if (!removes) this.sent.push([name, value]);
  }

  /** Whether the command sets or removes this field. */
  names(name: string): boolean {
    return this.#first.has(name.toLowerCase());
  }

  /** Null for a field that is removed. */
  first(name: string): string | null | undefined {
    return this.#first.get(name.toLowerCase());
  }
}

function authorization(flags: CurlFlags, url: CurlUrl, notes: string[]): string | undefined {
  const bearer = flags.last('oauth2-bearer');
  if (bearer !== undefined) return `Bearer ${bearer}`;
  const user = flags.last('user') ?? url.user;
  if (user === undefined || flags.ignored.has('--aws-sigv4')) return undefined;
  const scheme = flags.lastOf('basic', 'digest', 'ntlm', 'negotiate', 'anyauth') ?? 'basic';
  if (scheme !== 'basic') {
    notes.push(`ignored --${scheme}, which needs the origin's challenge: the request has no credentials`);
    return undefined;
  }
  if (!user.includes(':')) notes.push('-u has no password, so an empty one is used');
  return `Basic ${Buffer.from(user.includes(':') ? user : `${user}:`, 'latin1').toString('base64')}`;
}

function rangeField(flags: CurlFlags, body: CurlBody | undefined): [string, string | undefined] {
  const resumed = Number(flags.last('continue-at')) > 0 ? `${flags.last('continue-at')}-` : undefined;
  const range = resumed ?? flags.last('range')?.replace(/^\d+$/, '$&-');
  if (body === undefined) return ['Range', range && `bytes=${range}`];
  return ['Content-Range', range && `bytes ${range}/${body.content.length}`];
}

function timeCondition(flags: CurlFlags, notes: string[]): [string, string | undefined] {
  const [, sign, text] = /^([+=-]?)(.+)$/s.exec(flags.last('time-cond') ?? '') ?? [];
  const name = sign === '-' ? 'If-Unmodified-Since' : sign === '=' ? 'Last-Modified' : 'If-Modified-Since';
  if (text === undefined) return [name, undefined];
  const zoned = /(?:GMT|UTC|\dZ|[+-]\d{4}|[ECMP][SD]T)$/.test(text);
  const time = /\d{4}/.test(text) ? Date.parse(zoned ? text : `${text} GMT`) : Number.NaN;
  if (Number.isNaN(time)) notes.push(`ignored -z ${excerpt(readable(text))}, which is not a date`);
  return [name, Number.isNaN(time) ? undefined : new Date(time).toUTCString()];
}

function cookies(flags: CurlFlags, notes: string[]): string {
  const given = flags.all('cookie');
  for (const file of given.filter((value) => value !== '' && !value.includes('='))) {
    notes.push(`ignored -b ${excerpt(readable(file))}, which names a cookie file`);
  }
  return given.filter((value) => value.includes('=')).join(';');
}

export function curlFields(
  flags: CurlFlags,
  given: GivenFields,
  url: CurlUrl,
  body: CurlBody | undefined,
  notes: string[],
): Field[] {
  const fields: Field[] = [];
  function own(name: string, value: string | undefined | false): void {
    if (value && !given.names(name)) fields.push([name, value]);
  }
  const version = flags.lastOf('http1.0', 'http1.1', 'http2', 'http2-prior-knowledge');

  const host = given.first('Host');
  if (host !== null) fields.push(['Host', host ?? url.authority]);
  own('Authorization', authorization(flags, url, notes));
  own(...rangeField(flags, body));
  own('User-Agent', flags.last('user-agent') ?? USER_AGENT);
  own('Accept', '*/*');
  const asksTe = flags.switches.has('tr-encoding') && !given.names('TE');
  if (asksTe) fields.push(['Connection', [given.first('Connection'), 'TE'].filter(Boolean).join(', ')], ['TE', 'gzip']);
  own('Transfer-Encoding', body?.streamed && 'chunked');
  own('Accept-Encoding', flags.switches.has('compressed') && 'deflate, gzip, br, zstd');
  own('Referer', flags.last('referer')?.replace(/;auto$/, ''));
  if (version === 'http2' && url.scheme === 'http')
    notes.push('ignored --http2, which only offers an upgrade on http:');
  own('Cookie', cookies(flags, notes));
  own(...timeCondition(flags, notes));

  const moved = [host !== null && 'host', asksTe && 'connection', body?.kind === 'form' && 'content-type'];
  for (const field of given.sent) if (!moved.includes(field[0].toLowerCase())) fields.push(field);
  if (body === undefined) return fields;

  const chunked = body.streamed || /chunked/i.test(given.first('Transfer-Encoding') ?? '');
  own('Content-Length', !chunked && String(body.content.length));
  if (body.kind === 'form' && body.type !== undefined) fields.push(['Content-Type', body.type]);
  else own('Content-Type', body.type);
  const asks = body.kind === 'upload' ? body.streamed || body.content !== '' : body.content.length > EXPECT_ABOVE;
  own('Expect', asks && version !== 'http1.0' && version !== 'http2-prior-knowledge' && '100-continue');
  return fields;
}
