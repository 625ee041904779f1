import { Cookie } from 'tough-cookie';
import { type Field, fieldValues } from '../../../src-shared/field.ts';
import { withEscapes } from '../../../src-shared/percent-escapes.ts';
import { codingsOf } from '../../content/codings.ts';
import { decodeContent, decodeWhole } from '../../content/decode-content.ts';
import { type Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import { readable, toByteText, utf8Of } from '../byte-text.ts';
import { type OutgoingMessage, wholeBody } from '../outgoing-exchange.ts';
import { surveyBytes, textOfBytes } from './har-text.ts';
import { base64Pieces, jsonText, MAX_UNSTREAMED_BYTES, Streamed, utf8Pieces } from './streamed-json.ts';

const NOT_RECORDED = 'The body was not recorded.';

/** A value that is not UTF-8 is written with one character for each byte, and says so. */
function harFields(fields: readonly Field[]) {
  return fields.map(([name, bytes]) => {
    const value = utf8Of(bytes);
    return value === undefined
      ? { name: readable(name), value: bytes, _encoding: 'latin1' }
      : { name: readable(name), value };
  });
}

function commonPart(message: OutgoingMessage, head: Head, rebuilt: boolean) {
  return {
    httpVersion: head.version,
    headers: harFields(head.fields),
    headersSize: rebuilt ? -1 : head.text.length,
    bodySize: message.bodyForm === 'plain' ? message.size : -1,
    _trailers: message.trailers.length > 0 ? harFields(message.trailers) : undefined,
    _cutOff: message.complete ? undefined : true,
  };
}

function savedText(bytes: Buffer, head: Head, message: OutgoingMessage): { text: string; encoding?: 'base64' } {
  const text = textOfBytes(bytes, head.get('content-type'), message.bodyForm === 'decoded');
  return text === undefined ? { text: bytes.toString('base64'), encoding: 'base64' } : { text };
}

/** Reads the body once to learn how it can be written, and again when its turn comes. */
async function streamedText(pieces: () => AsyncIterable<Buffer> | Iterable<Buffer>, head: Head) {
  const { size, isText } = await surveyBytes(pieces(), head.get('content-type'));
  const text = new Streamed(() => (isText ? utf8Pieces : base64Pieces)(pieces()));
  return { size, text, encoding: isText ? undefined : 'base64' };
}

/** HAR wants an absolute URL without blanks, which a tunnel or a malformed request does not have. */
function harUrl(url: string): string {
  const text = utf8Of(url) ?? withEscapes(url, /[\x80-\xff]/g);
  const absolute = /^[a-z][a-z\d+.-]*:(?!\d+$)/i.test(text)
    ? text
    : `http://${/^[\w[]/.test(text) ? '' : `unknown.invalid${text.startsWith('/') ? '' : '/'}`}${text}`;
  return absolute.replace(/\s/g, (blank) => withEscapes(toByteText(blank), /./gs));
}

function pairs(query: string): Array<{ name: string; value: string }> {
  return [...new URLSearchParams(query)].map(([name, value]) => ({ name, value }));
}

/** A request body keeps its content coding, so that it can be sent again as it was. */
export async function harRequest(message: OutgoingMessage, exchangeUrl: string, rebuilt: boolean) {
  const head = new RequestHead(message.head);
  const url = harUrl(exchangeUrl);
  const mimeType = readable(head.get('content-type') ?? '');
  const cookies = fieldValues(head.fields, 'cookie')
    .flatMap((value) => readable(value).split(';'))
    .filter((pair) => pair.trim() !== '')
    .map((pair) => {
      const equals = pair.indexOf('=');
      return { name: pair.slice(0, Math.max(0, equals)).trim(), value: pair.slice(equals + 1).trim() };
    });
  let postData: object | undefined;
  if (message.bodyForm === 'missing') postData = { mimeType, comment: NOT_RECORDED };
  else if (message.size > 0) {
    const { text, encoding } =
      message.size > MAX_UNSTREAMED_BYTES
        ? await streamedText(message.pieces, head)
        : savedText(wholeBody(message), head, message);
    postData = { mimeType, text, _encoding: encoding };
  }
  return {
    method: readable(head.method),
    url: jsonText(url),
    ...commonPart(message, head, rebuilt),
    cookies,
    queryString: pairs(/\?([^#]*)/.exec(url)?.[1] ?? ''),
    postData,
    _bodyForm: postData && message.bodyForm,
  };
}

function harCookie(field: string) {
  const cookie = Cookie.parse(readable(field), { loose: true });
  if (cookie === undefined) return [];
  const { key: name, value, path, domain, expires, httpOnly, secure } = cookie;
  const until = expires instanceof Date ? expires.toISOString() : undefined;
  return [{ name, value, path: path ?? undefined, domain: domain ?? undefined, expires: until, httpOnly, secure }];
}

/** A body that does not decode cleanly keeps its coding, so that no byte is lost. */
async function harContent(message: OutgoingMessage, head: Head): Promise<[object, OutgoingMessage['bodyForm']]> {
  const mimeType = readable(head.get('content-type') ?? 'x-unknown');
  if (message.bodyForm === 'missing') return [{ size: 0, mimeType, comment: NOT_RECORDED }, 'missing'];
  const codings = codingsOf(head.fields, message.bodyForm);
  const decodedForm = codings.length > 0 ? 'decoded' : message.bodyForm;

  if (message.size <= MAX_UNSTREAMED_BYTES) {
    const stored = wholeBody(message);
    const { bytes, notes } = await decodeWhole(stored, codings, MAX_UNSTREAMED_BYTES);
    if (notes.length === 0) {
      const compression = bytes === stored ? undefined : bytes.length - stored.length;
      return [{ size: bytes.length, compression, mimeType, ...savedText(bytes, head, message) }, decodedForm];
    }
  }
  let faulty = false;
  const decoded = () => decodeContent(message.pieces(), codings, { onNote: () => (faulty = true) });
  const content = await streamedText(decoded, head);
  if (!faulty) return [{ mimeType, ...content }, decodedForm];
  const comment = 'The body does not decode, so it still has its content coding.';
  const text = new Streamed(() => base64Pieces(message.pieces()));
  return [{ size: message.size, mimeType, text, encoding: 'base64', comment }, message.bodyForm];
}

export async function harResponse(message: OutgoingMessage | undefined, rebuilt: boolean) {
  if (message === undefined) {
    const nothing = { cookies: [], headers: [], redirectURL: '', headersSize: -1, bodySize: -1 };
    return { status: 0, statusText: '', httpVersion: '', content: { size: 0, mimeType: 'x-unknown' }, ...nothing };
  }
  const head = new ResponseHead(message.head);
  const [content, _bodyForm] = await harContent(message, head);
  return {
    status: head.status,
    statusText: readable(head.reason),
    ...commonPart(message, head, rebuilt),
    cookies: fieldValues(head.fields, 'set-cookie').flatMap(harCookie),
    redirectURL: readable(head.get('location') ?? ''),
    content,
    _bodyForm,
  };
}
