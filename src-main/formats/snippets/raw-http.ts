import { chunkPiece, lastChunkPiece } from '../../wire/body-piece.ts';
import { readable, utf8Of } from '../byte-text.ts';
import type { SnippetWriter } from './snippet-request.ts';

/** The request as HTTP/1 text. */
export const rawHttp: SnippetWriter = (request, notes) => {
  const { method, target, version, fields, lines, body, chunked, trailers } = request;
  const head = [
    `${method} ${target} ${version === 'HTTP/1.0' ? version : 'HTTP/1.1'}`,
    ...fields.map((field) => lines.get(field) ?? field.join(': ')),
  ];
  const framed = fields.some(([name]) => /^(?:content-length|transfer-encoding)$/i.test(name));
  if (!framed && body !== '') head.push(`Content-Length: ${body.length}`);
  if (head.some((line) => utf8Of(line) === undefined)) notes.push('its head is not UTF-8, and was read as Latin-1');
  const pieces = chunked ? [chunkPiece(Buffer.from(body, 'latin1')), lastChunkPiece(trailers)] : [];
  const text = utf8Of(chunked ? pieces.map(({ wire }) => wire.toString('latin1')).join('') : body);
  const isText = text !== undefined && !text.includes('\0');
  if (!isText) notes.push('its body is not text, and is left out');
  return `${head.map(readable).join('\r\n')}\r\n\r\n${isText ? text : ''}`;
};
