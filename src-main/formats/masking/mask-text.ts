// Finds credentials in text by the names and shapes around them. The text is a Latin-1 view, so any charset that
// extends ASCII will do, and every other byte stays as it is.
import { withoutEscapes } from '../../../src-shared/percent-escapes.ts';
import { isSecretName, isSecretParameter } from './secret-names.ts';

export const MASK = 'MASKED';

/** Told of each secret, with words for the report, and gives what stands in for it. */
export type Hide = (what: string, value: string) => string;

const USER_IN_URL = /(?<=:\/\/)[^\s/?#@"'<>\\]{1,500}(?=@)/g;
const PARAMETER_NAME = /(?<=^|[?&#;\s"']|\\u0026)([\w.%[\]-]{1,100})=/g;
const PARAMETER_VALUE = /(?!')[^\s&#"<>\\]*/y;
const LINE_PAIR = /^([ \t]{0,40}([\w-]{1,100}):[ \t]{0,3})([^\s"'{[][^\r\n]{0,8192})/gm;
const QUOTED_PAIR =
  /(?<![\w-])([\w-]{1,100})((?:\\{0,3}["'])?[ \t]{0,3}[:=][ \t]{0,3}(\\{0,3}["']))([^"'\\\r\n]{1,8192})(?=\3)/g;
const ELEMENT = /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?>)([^<]{1,8192})(?=<\/\2>)/g;
const NAMED_TAG = /<(?:input|meta)\s[^<>]{1,8192}>/gi;
const FORM_PART =
  /(Content-Disposition:[^\r\n]{0,200}?\bname="?([^"\r\n;]{1,200})[^\r\n]{0,500}\r\n(?:[^\r\n]{1,500}\r\n){0,8}\r\n)(.{1,16384}?)(?=\r\n--)/gis;
const SHAPES: ReadonlyArray<readonly [string, RegExp]> = [
  ['JSON Web Token', /(?<![\w-])eyJ[\w-]{8,8192}\.[\w-]{0,65536}(?:\.[\w-]{0,65536}){1,3}/g],
  ['bearer token', /(?<=\bBearer )(?=[\w.~+/-]{0,100}\d)[\w.~+/-]{8,8192}={0,2}/g],
  [
    'API key',
    /\b(?:A[KS]IA[A-Z\d]{16}\b|AIza[\w-]{35}|gh[pousr]_\w{30,255}|github_pat_\w{30,255}|xox[abpr]-[\w-]{10,255}|[sr]k_(?:live|test)_\w{10,255}|sk-[\w-]{32,255})/g,
  ],
  ['private key', /(?<=-----BEGIN [A-Z ]{0,20}PRIVATE KEY-----)[^-]{1,16384}/g],
];

function stringEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return Math.min(at, text.length);
}

/** The values under a secret key: a string, a number, or the strings of a list. Also in JSON that is cut off. */
function maskJson(text: string, hide: Hide): string {
  const key = /"([^"\\\r\n]{1,100})"\s{0,20}:\s{0,200}(\[\s{0,200})?/g;
  const number = /-?\d[\d.]{2,40}/y;
  const comma = /\s{0,200},\s{0,200}/y;
  let result = '';
  let copied = 0;
  for (let match = key.exec(text); match !== null; match = key.exec(text)) {
    const [, name = '', list] = match;
    if (!isSecretName(name)) continue;
    let at = key.lastIndex;
    number.lastIndex = at;
    if (number.test(text) && !/tokens/i.test(name)) {
      result += `${text.slice(copied, at)}"${hide(`key ${name}`, text.slice(at, number.lastIndex))}"`;
      copied = number.lastIndex;
    }
    while (text[at] === '"') {
      const end = stringEnd(text, at + 1);
      result += text.slice(copied, at + 1) + hide(`key ${name}`, text.slice(at + 1, end));
      copied = end;
      comma.lastIndex = end + 1;
      if (list === undefined || !comma.test(text)) break;
      at = comma.lastIndex;
    }
    key.lastIndex = Math.max(key.lastIndex, copied + 1);
  }
  return result + text.slice(copied);
}

/** The value of an ordinary parameter is searched on, because it can be a URL with parameters of its own. */
function maskParameters(text: string, hide: Hide): string {
  let result = '';
  let copied = 0;
  for (const { 0: whole, 1: written = '', index } of text.matchAll(PARAMETER_NAME)) {
    const name = withoutEscapes(written);
    const start = index + whole.length;
    if (index < copied || !isSecretParameter(name, 'long enough')) continue;
    PARAMETER_VALUE.lastIndex = start;
    const [value = ''] = PARAMETER_VALUE.exec(text) ?? [];
    if (!isSecretParameter(name, value)) continue;
    result += text.slice(copied, start) + hide(`parameter ${name}`, value);
    copied = start + value.length;
  }
  return result + text.slice(copied);
}

function maskTag(tag: string, hide: Hide): string {
  const name = /\sname=["']?([^"'\s>]+)/i.exec(tag)?.[1] ?? '';
  if (!isSecretName(name)) return tag;
  return tag.replace(/(?<=\s(?:value|content)=["'])[^"']+/i, (value) => hide(`form field ${name}`, value));
}

/** The parts of a multipart body, which is binary as often as not. */
export function maskFormParts(text: string, hide: Hide): string {
  return text.replace(FORM_PART, (whole, head: string, name: string, value: string) =>
    isSecretName(name) ? head + hide(`form field ${name}`, value) : whole,
  );
}

export function maskText(text: string, hide: Hide): string {
  let masked = maskParameters(maskJson(maskFormParts(text, hide), hide), hide)
    .replace(USER_IN_URL, (user) => hide('user and password in a URL', user))
    .replace(QUOTED_PAIR, (whole, name: string, between: string, _, value: string) =>
      isSecretName(name) ? name + between + hide(`key ${name}`, value) : whole,
    )
    .replace(LINE_PAIR, (whole, start: string, name: string, value: string) =>
      isSecretName(name) ? start + hide(`key ${name}`, value) : whole,
    )
    .replace(ELEMENT, (whole, tag: string, name: string, value: string) =>
      isSecretName(name) && value.trim() !== '' ? tag + hide(`element ${name}`, value) : whole,
    )
    .replace(NAMED_TAG, (tag) => maskTag(tag, hide));
  for (const [what, shape] of SHAPES) masked = masked.replace(shape, (value) => hide(what, value));
  return masked;
}
