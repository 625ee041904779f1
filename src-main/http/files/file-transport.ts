import { handlerTransport } from '../client/handler-transport.ts';
import type { RoundTripper } from '../client/round-tripper.ts';
import { fileServer } from './file-server.ts';
import type { FileSystem } from './file-system.ts';

/** Answers from a file system whatever the URL's host, for `transport.registerProtocol('file', …)`. */
export function newFileTransport(root: FileSystem | string): RoundTripper {
  return handlerTransport(fileServer(root));
}
