import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { parseMediaType } from '../../../src-shared/media-type.ts';
import { escapePartName, withEscapes } from '../../../src-shared/percent-escapes.ts';
import type { ImportedMessage } from '../../capture/imported.ts';
import { codingsOf } from '../../content/codings.ts';
import { formEncode, toByteText } from '../byte-text.ts';
import type { HarContent, HarParam, HarRequest, HarResponse } from './har-schema.ts';
import {
  bytesOfBase64,
  convertedText,
  encoderOf,
  type HarBytes,
  looksLikeBytes,
  type SurveyedText,
  surveyText,
} from './har-text.ts';

type Message = HarRequest | HarResponse;

export interface HarBody {
  readonly bytes?: HarBytes;
  readonly bodyForm: NonNullable<ImportedMessage['bodyForm']>;
}

const MISSING: HarBody = { bodyForm: 'missing' };
const EMPTY: HarBody = { bodyForm: 'plain' };
const COMPRESSED = /^(?:1f8b08|28b52ffd)/;

/** Internet Explorer groups its digits with commas. */
function declaredLength(fields: readonly Field[]): number | undefined {
  const value = fieldValue(fields, 'content-length')?.trim() ?? '';
  return /^\d+(?:,\d{3})*$/.test(value) ? Number(value.replaceAll(',', '')) : undefined;
}

/**
 * Firefox and mitmproxy write a body in no known charset with one character for each byte. A `Content-Length` proves
 * that. HAR's own sizes do not, because some exporters count characters there, so the text must look like bytes too.
 */
function isOneCharPerByte(text: SurveyedText, content: HarContent, fields: readonly Field[], { bodySize }: Message) {
  if (!text.latin1) return false;
  if (codingsOf(fields).length === 0 && text.length === declaredLength(fields)) return true;
  const { size = -1, compression = 0, mimeType } = content;
  if (text.ascii || /charset=/i.test(fieldValue(fields, 'content-type') ?? mimeType ?? '')) return false;
  return [bodySize, size, size + compression].includes(text.length) && looksLikeBytes(text.start);
}

function savedBody(content: HarContent, fields: readonly Field[], message: Message, problems: Set<string>): HarBody {
  const { _bodyForm } = message;
  const text = surveyText(content.text ?? '');
  if ((content.encoding ?? content._encoding)?.toLowerCase() === 'base64') {
    if (text.base64) {
      const bytes = bytesOfBase64(text);
      // A body should have lost its coding, but proxies that were not told to decode leave it on.
      const stillCoded = COMPRESSED.test(('start' in bytes ? bytes.start : bytes).toString('hex', 0, 4));
      return { bytes, bodyForm: _bodyForm ?? (codingsOf(fields).length > 0 && !stillCoded ? 'decoded' : 'plain') };
    }
    problems.add('a body is labelled base64 but is not, and was kept as text');
  }
  const isBytes = _bodyForm === undefined && isOneCharPerByte(text, content, fields, message);
  const type = fieldValue(fields, 'content-type') ?? content.mimeType;
  const convert = isBytes ? (piece: string) => Buffer.from(piece, 'latin1') : encoderOf(text, type);
  return { bytes: convertedText(text, convert), bodyForm: _bodyForm ?? 'decoded' };
}

/** Chrome writes parameters as they were sent and the others decode them, so the declared length decides. */
function urlEncodedForm(params: readonly HarParam[], length: number | undefined): Buffer {
  const written = (encode: (bytes: string) => string) =>
    params.map(({ name, value = '' }) => `${encode(toByteText(name))}=${encode(toByteText(value))}`).join('&');
  const asSent = params.every(({ name, value = '' }) => !/[^!-~]|[&#]|%(?![\da-f]{2})/i.test(name + value));
  const standard = written((bytes) => withEscapes(bytes, /[^\w.* -]/g).replaceAll(' ', '+'));
  const others = [
    written(formEncode),
    written((bytes) => withEscapes(bytes, /[^\w.!~*'()-]/g)),
    ...(asSent ? [written((bytes) => bytes)] : []),
  ];
  return Buffer.from([standard, ...others].find((form) => form.length === length) ?? standard, 'latin1');
}

function multipartForm(params: readonly HarParam[], boundary: string): Buffer {
  const quoted = (text: string) => `"${escapePartName(text)}"`;
  const parts = params.map(({ name, value = '', fileName, contentType }) => {
    const file = fileName === undefined ? '' : `; filename=${quoted(fileName)}`;
    const type = contentType ? `Content-Type: ${contentType.replace(/[\r\n]/g, ' ')}\r\n` : '';
    return `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${file}\r\n${type}\r\n${value}\r\n`;
  });
  return Buffer.from(`${parts.join('')}--${boundary}--\r\n`);
}

/** A form that is rebuilt gets its `Content-Type`, with any boundary, in `fields`. */
export function requestBodyFrom(request: HarRequest, fields: Field[], notes: string[], problems: Set<string>): HarBody {
  const { postData, _content, _bodyForm, bodySize } = request;
  const content = _content?.text ? _content : postData;
  const params = (postData && 'params' in postData && postData.params) || [];
  const length = declaredLength(fields);
  if (_bodyForm === 'missing') return MISSING;
  if (!content?.text && params.length === 0) return (length ?? bodySize ?? 0) > 0 ? MISSING : EMPTY;

  if (content?.text) return savedBody(content, fields, request, problems);

  notes.push('the request body was rebuilt from its parameters');
  const typeAt = fields.findIndex(([name]) => name.toLowerCase() === 'content-type');
  const type = fields[typeAt]?.[1] ?? toByteText(postData?.mimeType ?? '').replace(/[\r\n\0]/g, ' ');
  const { essence, parameters } = parseMediaType(type);
  if (!essence.startsWith('multipart/')) {
    if (typeAt < 0) fields.push(['Content-Type', type || 'application/x-www-form-urlencoded']);
    return { bytes: urlEncodedForm(params, length ?? bodySize), bodyForm: 'decoded' };
  }
  const named = parameters.get('boundary') ?? parseMediaType(postData?.mimeType).parameters.get('boundary');
  const boundary = named?.replace(/[^ -~]/g, '') ?? '----RoundtripFormBoundary';
  const field: Field = [
    fields[typeAt]?.[0] ?? 'Content-Type',
    parameters.has('boundary') ? type : `${type}; boundary=${boundary}`,
  ];
  fields[typeAt < 0 ? fields.length : typeAt] = field;
  return { bytes: multipartForm(params, boundary), bodyForm: 'decoded' };
}

export function responseBodyFrom(
  response: HarResponse,
  method: string,
  fields: Field[],
  problems: Set<string>,
): HarBody {
  const { content, status, bodySize, _bodyForm } = response;
  if (_bodyForm === 'missing') return MISSING;
  if (content?.text) return savedBody(content, fields, response, problems);
  const length = declaredLength(fields);
  const bodiless = method === 'HEAD' || (status ?? 0) < 200 || status === 204 || status === 304;
  if (bodiless || length === 0 || _bodyForm !== undefined) return EMPTY;
  const saidEmpty = content?.text === '' || (content?.size === 0 && bodySize === 0);
  return saidEmpty && (content?.size ?? 0) <= 0 && (length === undefined || codingsOf(fields).length > 0)
    ? EMPTY
    : MISSING;
}
