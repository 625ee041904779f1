// Actions that answer from the rule itself, or from this computer's files.

import { stat } from 'node:fs/promises';
import { errorCode, messageOf } from '../../../src-shared/failure.ts';
import type { Field } from '../../../src-shared/field.ts';
import { fieldFromText } from '../../../src-shared/field-text.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import { codingsOf, knownCoding } from '../../content/codings.ts';
import { encodeWhole } from '../../content/encode-content.ts';
import { asRawRoundTripper } from '../../http/bridge/bridge.ts';
import { handlerTransport } from '../../http/client/handler-transport.ts';
import { Dir, type File, openNative } from '../../http/files/file-system.ts';
import { serveContent } from '../../http/files/serve-content.ts';
import type { Request } from '../../http/message/request.ts';
import { allowsBody } from '../../http/message/status.ts';
import { NO_BODY } from '../../http/raw/body.ts';
import { notFound } from '../../http/routing/replies.ts';
import type { ResponseWriter } from '../../http/server/handler.ts';
import { buildResponseHead } from '../../wire/head-writer.ts';
import { statusText } from '../../wire/status-text.ts';
import { withContent } from '../reframing.ts';
import { type Answerer, type Behaviour, ruleError } from '../step.ts';

function fieldsOf(pairs: readonly Field[] = []): Field[] {
  return pairs.map(([name, value]) => [name, fieldFromText(value)]);
}

/** A text body is compressed as the rule's `Content-Encoding` says. A binary one goes as it is. */
export function respond({ status, headers, body, bodyBase64, trailers }: ActionOf<'respond'>): Behaviour {
  const head = buildResponseHead(status, statusText(status), fieldsOf(headers));
  const codings = bodyBase64 === undefined ? codingsOf(head.fields) : [];
  const bytes = bodyBase64 === undefined ? Buffer.from(body ?? '') : Buffer.from(bodyBase64, 'base64');
  let content: Promise<Buffer> | undefined;
  return {
    async answer(request) {
      if (!allowsBody(status)) return { head, body: NO_BODY };
      content ??= encodeWhole(bytes, codings.every(knownCoding) ? codings : []);
      return withContent(head, await content, request.head.version === 'HTTP/1.0' ? [] : fieldsOf(trailers));
    },
  };
}

export const BLOCK: Behaviour = {
  answer(_, step) {
    throw ruleError(step, 'blocked', 'the request is blocked');
  },
};

const MISSING = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'];

/** `find` gives the file and the name that its type is told by, or nothing for a 404. */
function serving(root: string, find: (request: Request) => Promise<[File, string] | undefined>): Behaviour {
  async function serveHTTP(w: ResponseWriter, request: Request): Promise<void> {
    const found = await find(request);
    if (found === undefined) return notFound(w);
    const [file, name] = found;
    // The point of serving a local file is to edit it.
    w.header.set('Cache-Control', 'no-store');
    try {
      await serveContent(w, request, name, undefined, file);
    } finally {
      await file.close();
    }
  }
  const files = asRawRoundTripper(handlerTransport({ serveHTTP }));
  const answer: Answerer = async (request, step) => {
    try {
      await stat(root);
      return await files.roundTrip({ ...request, body: NO_BODY });
    } catch (error) {
      const cause = errorCode(error) === 'ENOENT' ? 'it does not exist' : messageOf(error);
      throw ruleError(step, 'other', `cannot serve ${root}: ${cause}`);
    }
  };
  return { answer };
}

export function serveFile({ path }: ActionOf<'file'>): Behaviour {
  return serving(path, async () => {
    const file = await openNative(path);
    if (file.isDirectory) throw new Error('it is a folder');
    return [file, path];
  });
}

/** No path and no link leads out of the folder. A folder in it gives its `index.html`, and is never listed. */
export function serveFolder({ path, stripPrefix = '' }: ActionOf<'folder'>): Behaviour {
  const folder = new Dir(path);
  const prefix = `/${stripPrefix}/`.replace(/\/+/g, '/');
  return serving(path, async ({ url }) => {
    const name = `${url.path}/`.startsWith(prefix) ? `/${url.path.slice(prefix.length)}` : url.path;
    try {
      for (const candidate of [name, `${name}/index.html`]) {
        const file = await folder.open(candidate);
        if (!file.isDirectory) return [file, candidate];
      }
    } catch (error) {
      if (!MISSING.includes(errorCode(error) ?? '')) throw error;
    }
    return undefined;
  });
}
