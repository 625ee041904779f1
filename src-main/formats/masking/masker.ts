import type { Field } from '../../../src-shared/field.ts';
import type { MaskReport } from '../../../src-shared/ipc/format-calls.ts';
import { withoutEscapes } from '../../../src-shared/percent-escapes.ts';
import { formatCount } from '../../../src-shared/quantities.ts';
import { formEncode, readable, toByteText } from '../byte-text.ts';
import { KnownSecrets } from './known-secrets.ts';
import { MASK, maskFormParts, maskText } from './mask-text.ts';
import { isSecretName } from './secret-names.ts';

const MAX_KINDS = 200;
/** What scripts give as the `credentials` option of `fetch`. */
const FETCH_MODES = ['include', 'omit', 'same-origin'];

/** Cookies and keys also hold words, host names and times, which must not vanish from everywhere else. */
function isWorthFollowing(what: string, value: string): boolean {
  if (/^[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,6}$|^https?:/.test(value)) return false;
  if (/pass|pwd|secret|authorization/i.test(what)) return !/^(?:password|Password|required)$/.test(value);
  return value.length >= 20 || (/\d/.test(value) && /[a-z]/i.test(value));
}

/**
 * Replaces credentials, and counts them. A value that it has met once is replaced wherever else it stands, so an
 * export goes through it twice: once to learn, and after `startCounting` for good.
 */
export class Masker {
  readonly #known: KnownSecrets;
  readonly #counts = new Map<string, number>();
  #binary = 0;
  #omitted = 0;
  #learning = true;
  #silent = false;

  constructor(known = new KnownSecrets()) {
    this.#known = known;
  }

  startCounting(): void {
    this.#learning = false;
  }

  #count(what: string): void {
    if (this.#learning || this.#silent) return;
    const kind = this.#counts.has(what) || this.#counts.size < MAX_KINDS ? what : 'others';
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
  }

  #learn(what: string, value: string): void {
    if (!this.#learning || !isWorthFollowing(what, value)) return;
    const plain = withoutEscapes(value.replace(/^"|"$/g, '').replaceAll('\\/', '/'));
    for (const form of [value, plain, formEncode(plain), plain.replaceAll('/', '\\/')]) this.#known.add(form);
  }

  readonly #hide = (what: string, value: string): string => {
    if (value === '' || value === MASK || (what === 'key credentials' && FETCH_MODES.includes(value))) return value;
    this.#learn(what, value);
    this.#count(readable(what));
    return MASK;
  };

  #hideKnown(text: string, replacement: (value: string) => string): string {
    if (this.#learning) return text;
    return this.#known.replaceIn(text, (value) => {
      this.#count('the same values in other places');
      return replacement(value);
    });
  }

  /** For a Latin-1 view of text. */
  text(text: string): string {
    return this.#hideKnown(maskText(text, this.#hide), () => MASK);
  }

  /** For the user's own words and Roundtrip's. */
  words(text: string): string {
    return readable(this.text(toByteText(text)));
  }

  /** Keeps the length of what it replaces, on which binary formats depend. */
  binary(bytes: string): string {
    if (!this.#learning) this.#binary++;
    return this.#hideKnown(maskFormParts(bytes, this.#hide), (value) => MASK.padEnd(value.length, '_'));
  }

  /** Says that a body could not be read, and is left out. */
  omitBody(): void {
    if (!this.#learning) this.#omitted++;
  }

  /** The host stays. The path and query are not counted, because they are also in the request line. */
  url(url: string): string {
    const [start = ''] = /^\w+:\/\/[^/?#]*/.exec(url) ?? [];
    const rest = this.#silently(() => this.text(url.slice(start.length)));
    return maskText(start, this.#hide) + rest;
  }

  /** For words that many exchanges repeat. */
  uncounted(text: string): string {
    return this.#silently(() => this.words(text));
  }

  #silently(mask: () => string): string {
    this.#silent = true;
    const masked = mask();
    this.#silent = false;
    return masked;
  }

  fieldValue([name, value]: Field): string {
    const lower = name.toLowerCase();
    if (lower === 'host' || lower === ':authority') return value;
    if (lower === 'cookie')
      return value
        .split(';')
        .map((pair) => this.#cookie(pair))
        .join(';');
    if (lower === 'set-cookie' || lower === 'set-cookie2') {
      // Safari joins several with commas.
      return value.replace(/(?:^|,(?= ?[^\s;,=]+=))(?:[^;,]|,(?! ?[^\s;,=]+=))*/g, (pair) => this.#cookie(pair));
    }
    if (lower === 'sec-websocket-protocol') {
      return value.replace(/[^\s,]{24,}/g, (token) =>
        /\d.*\d.*\d/.test(token) ? this.#hide(`field ${lower}`, token) : token,
      );
    }
    if (!isSecretName(name)) return this.text(value);
    const [scheme = ''] =
      /^(?:Basic|Bearer|Digest|Negotiate|NTLM|OAuth|Token|DPoP|AWS4-HMAC-SHA256) +/i.exec(value) ?? [];
    const secret = value.slice(scheme.length);
    if (/^basic/i.test(scheme))
      this.#learn(
        'password',
        Buffer.from(secret, 'base64')
          .toString('latin1')
          .replace(/^[^:]*:/, ''),
      );
    return scheme + this.#hide(`field ${lower}`, secret);
  }

  #cookie(pair: string): string {
    const start = pair.indexOf('=') + 1 || pair.search(/[^ ]|$/);
    return (
      pair.slice(0, start) +
      this.#hide(`cookie ${pair.slice(0, start).replace(/[,=\s]/g, '')}`.trim(), pair.slice(start))
    );
  }

  report(): MaskReport {
    const masked = [...this.#counts].map(([what, count]) => ({ what, count })).sort((a, b) => b.count - a.count);
    const cautions = [
      this.#binary > 0 &&
        `${formatCount(this.#binary, 'binary body or message', 'binary bodies or messages')}: searched only for the values that were masked elsewhere`,
      this.#omitted > 0 &&
        `${formatCount(this.#omitted, 'body', 'bodies')} left out: too large to search, or not decodable`,
      this.#known.overflowed && 'there were too many different values to look for all of them in other places',
    ];
    return { masked, cautions: cautions.filter((caution) => caution !== false) };
  }
}
