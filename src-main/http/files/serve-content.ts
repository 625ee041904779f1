import { randomBytes } from 'node:crypto';
import { asBuffer } from '../message/as-buffer.ts';
import { wireValue } from '../message/header.ts';
import type { Request } from '../message/request.ts';
import { detectContentType, SNIFF_BYTES } from '../message/sniff.ts';
import { error } from '../routing/replies.ts';
import type { ResponseWriter } from '../server/handler.ts';
import { typeByExtension } from './content-types.ts';
import type { Content } from './file-system.ts';
import { failedCondition, inSeconds, type Validators, wantedRange } from './preconditions.ts';
import { type ByteRange, contentRange, parseRanges } from './ranges.ts';

function asContent(given: string | Uint8Array | Content): Content {
  if (typeof given !== 'string' && !(given instanceof Uint8Array)) return given;
  const bytes = asBuffer(given);
  return { size: bytes.length, read: (start, end) => [bytes.subarray(start, end)] };
}

async function sniff(content: Content): Promise<string> {
  const parts: Uint8Array[] = [];
  for await (const part of content.read(0, Math.min(SNIFF_BYTES, content.size))) parts.push(part);
  return detectContentType(Buffer.concat(parts));
}

/** Sets `Last-Modified`. Answers a request whose conditions fail, and otherwise returns what they were judged by. */
export function checkConditions(w: ResponseWriter, r: Request, modTime: Date | undefined): Validators | undefined {
  const validators = { etag: w.header.get('ETag'), modified: inSeconds(modTime) || undefined };
  if (validators.modified !== undefined) w.header.set('Last-Modified', modTime?.toUTCString() ?? []);
  const status = failedCondition(r, validators);
  if (status === undefined) return validators;
  w.header.delete('Content-Length');
  if (status === 304) {
    // RFC 9110 §15.4.5: only what a cache needs.
    w.header.delete('Content-Type');
    w.header.delete('Content-Encoding');
    if (validators.etag) w.header.delete('Last-Modified');
  }
  w.writeHeader(status);
  return undefined;
}

/** The body of a multipart answer: text, and the ranges between it. */
function multipartLayout(ranges: readonly ByteRange[], boundary: string, type: string, size: number) {
  const parts = ranges.flatMap((range, index) => {
    const fields = `Content-Range: ${contentRange(range, size)}\r\nContent-Type: ${wireValue(type)}\r\n`;
    return [Buffer.from(`${index === 0 ? '' : '\r\n'}--${boundary}\r\n${fields}\r\n`, 'latin1'), range];
  });
  return [...parts, Buffer.from(`\r\n--${boundary}--\r\n`)];
}

/**
 * Answers with `content`, honouring ranges and conditions. Set an `ETag` first to have it compared. Unless a type is
 * set, it comes from the extension of `name`, or else from the content.
 */
export async function serveContent(
  w: ResponseWriter,
  r: Request,
  name: string,
  modTime: Date | undefined,
  given: string | Uint8Array | Content,
): Promise<void> {
  const content = asContent(given);
  const { size } = content;
  const validators = checkConditions(w, r, modTime);
  if (validators === undefined) return;
  if (!w.header.has('Content-Type')) w.header.set('Content-Type', typeByExtension(name) ?? (await sniff(content)));

  const ranges = parseRanges(wantedRange(r, validators), size);
  if (typeof ranges === 'string') {
    if (ranges === 'unsatisfiable') w.header.set('Content-Range', `bytes */${size}`);
    w.header.delete('Content-Encoding');
    return error(w, ranges === 'malformed' ? 'the Range field is malformed' : 'the range is outside the content', 416);
  }

  let layout: Array<Buffer | ByteRange> = [ranges[0] ?? { start: 0, end: size }];
  if (ranges.length > 1) {
    const boundary = randomBytes(30).toString('hex');
    layout = multipartLayout(ranges, boundary, w.header.get('Content-Type') ?? '', size);
    w.header.set('Content-Type', `multipart/byteranges; boundary=${boundary}`);
  } else if (ranges[0] !== undefined) w.header.set('Content-Range', contentRange(ranges[0], size));
  w.header.set('Accept-Ranges', 'bytes');
  // A wrapper that has set a coding may be compressing what is written.
  if (!w.header.get('Content-Encoding')) {
    const length = layout.reduce((sum, part) => sum + (Buffer.isBuffer(part) ? part.length : part.end - part.start), 0);
    w.header.set('Content-Length', String(length));
  }
  w.writeHeader(ranges.length > 0 ? 206 : 200);
  if (r.method === 'HEAD') return;
  for (const part of layout) {
    for await (const data of Buffer.isBuffer(part) ? [part] : content.read(part.start, part.end)) await w.write(data);
  }
}
