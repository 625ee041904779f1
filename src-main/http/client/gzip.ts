import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Field } from '../../../src-shared/field.ts';
import { EMPTY_BODY, type PieceBody, pulledBody, toBody } from '../message/body.ts';
import { messageInternals } from '../message/message.ts';
import type { Request } from '../message/request.ts';
import type { Response } from '../message/response.ts';

const OFFER: readonly Field[] = [['Accept-Encoding', 'gzip']];

/** The field that asks for gzip, unless the caller has chosen, or wants a range, which could not be inflated. */
export function gzipOffer(request: Request): readonly Field[] | undefined {
  const header = messageInternals.header(request);
  return request.method === 'HEAD' || header?.has('Accept-Encoding') || header?.has('Range') ? undefined : OFFER;
}

/** Takes gzip off a response to a request that carried the offer. Nothing is inflated before it is read. */
export function removeGzip(response: Response): void {
  const compressed = response.body;
  if (compressed === EMPTY_BODY) return;
  let inflated: PieceBody | undefined;
  response.body = pulledBody(
    () => {
      inflated ??= toBody(pipeline(Readable.from(compressed, { objectMode: false }), createGunzip(), () => {}));
      return inflated.read();
    },
    () => {
      compressed.close();
      inflated?.close();
    },
  );
  response.header.delete('Content-Encoding');
  response.header.delete('Content-Length');
  response.uncompressed = true;
}
