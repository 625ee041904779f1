import { PassThrough } from 'node:stream';
import { asBuffer } from '../message/as-buffer.ts';
import { ErrBodyReadAfterClose, ErrNotSupported } from '../message/errors.ts';
import { Header } from '../message/header.ts';
import { DONE, ignorable } from '../message/promises.ts';
import type { Request } from '../message/request.ts';
import { Response } from '../message/response.ts';
import { drained, ignoreError } from '../raw/sockets.ts';
import type { Handler, ResponseWriter } from '../server/handler.ts';
import type { RoundTripper } from './round-tripper.ts';

function serve(handler: Handler, request: Request): Promise<Response> {
  return new Promise((resolve, reject) => {
    const body = new PassThrough().on('error', ignoreError);
    const header = new Header();
    let answered = false;
    const w: ResponseWriter = {
      header,
      writeHeader(status) {
        if (answered) return;
        answered = true;
        const contentLength = Number(header.get('Content-Length') ?? -1);
        resolve(new Response({ status, header, body, contentLength, request }));
      },
      write(data) {
        w.writeHeader(200);
        if (body.destroyed) return ignorable(Promise.reject(ErrBodyReadAfterClose));
        return body.write(Buffer.from(asBuffer(data))) ? DONE : drained(body);
      },
      flush: async () => w.writeHeader(200),
      hijack() {
        throw ErrNotSupported;
      },
    };
    const run = async () => {
      await handler.serveHTTP(w, request);
      w.writeHeader(200);
      body.end();
    };
    run()
      .catch((error: Error) => {
        body.destroy(error);
        reject(error);
      })
      .finally(() => request.body.close());
  });
}

/** Answers requests with a handler, in this process. The body streams, and none of a server's defaults is added. */
export function handlerTransport(handler: Handler): RoundTripper {
  return { roundTrip: (request) => serve(handler, request) };
}
