import { PassThrough } from 'node:stream';
import type { RoundTripper } from '../client/round-tripper.ts';
import { ErrBodyReadAfterClose, ErrNotSupported } from '../message/errors.ts';
import { Header } from '../message/header.ts';
import { Response } from '../message/response.ts';
import { DONE, ignorable } from '../message/writer.ts';
import { drained, ignoreError } from '../raw/sockets.ts';
import type { ResponseWriter } from '../server/handler.ts';
import { fileServer } from './file-server.ts';
import type { FileSystem } from './file-system.ts';

/** Answers from a file system whatever the URL's host, for `transport.registerProtocol('file', …)`. */
export function newFileTransport(root: FileSystem | string): RoundTripper {
  const files = fileServer(root);
  return {
    roundTrip: (request) =>
      new Promise((resolve, reject) => {
        request.body.close();
        const body = new PassThrough().on('error', ignoreError);
        const header = new Header();
        const w: ResponseWriter = {
          header,
          writeHeader(status) {
            const contentLength = Number(header.get('Content-Length') ?? -1);
            resolve(new Response({ status, header, body, contentLength, request }));
            w.writeHeader = () => {};
          },
          write(data) {
            w.writeHeader(200);
            if (body.destroyed) return ignorable(Promise.reject(ErrBodyReadAfterClose));
            return body.write(data) ? DONE : drained(body);
          },
          flush: () => DONE,
          hijack() {
            throw ErrNotSupported;
          },
        };
        Promise.resolve(files.serveHTTP(w, request)).then(
          () => body.end(),
          (error: Error) => {
            body.destroy(error);
            reject(error);
          },
        );
      }),
  };
}
