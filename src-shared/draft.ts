// A message that is being edited. It keeps the original beside the edits, so that whatever was left alone can be sent
// as the bytes that it was. Names, values and URLs are ordinary text here, and become UTF-8 where they are new.
import { z } from 'zod';

const draftField = z.object({
  name: z.string(),
  value: z.string(),
  /** Stays in the editor and is not sent. */
  off: z.boolean().optional(),
  /** The value follows the URL or the body. Set on `Host`, `Content-Length` and pseudo-fields until the user types one. */
  auto: z.boolean().optional(),
});

const textContent = z.object({ kind: z.literal('text'), text: z.string() });
const fileContent = z.object({ kind: z.literal('file'), path: z.string() });

const draftPart = z.object({
  name: z.string(),
  filename: z.string().nullable(),
  contentType: z.string().nullable(),
  /** The part's field lines as they were, in Latin-1. */
  head: z.string().optional(),
  content: z.discriminatedUnion('kind', [
    textContent,
    fileContent,
    /** A stretch of the original's decoded body. */
    z.object({ kind: z.literal('original'), start: z.int().min(0), end: z.int().min(0) }),
  ]),
});

const multipartBody = z.object({
  kind: z.literal('multipart'),
  boundary: z.string(),
  parts: z.array(draftPart),
  /** What stood before the first boundary and after the last, in Latin-1. */
  preamble: z.string().optional(),
  epilogue: z.string().optional(),
});

/** Text and multipart bodies are compressed as `Content-Encoding` says. Bytes and files go as they are. */
const draftBody = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('none') }),
  z.object({ kind: z.literal('original') }),
  textContent,
  z.object({ kind: z.literal('bytes'), base64: z.base64() }),
  multipartBody,
  fileContent,
]);

const originalMessage = z.object({
  /** The head's bytes as Latin-1. */
  head: z.string(),
  trailers: z.array(z.tuple([z.string(), z.string()]).readonly()).readonly(),
  /** Bytes of content, still compressed but without chunk framing. */
  size: z.int().min(0),
  bodyForm: z.enum(['plain', 'chunked', 'decoded', 'missing']),
  complete: z.boolean(),
  /** The decoded body as an editor can show it. An opaque one can be kept or replaced; `why` is for the user. */
  content: z.discriminatedUnion('kind', [
    textContent.extend({ charset: z.string(), byteOrderMark: z.boolean() }),
    multipartBody,
    z.object({ kind: z.literal('opaque'), why: z.string() }),
  ]),
});

const messageDraft = z.object({
  fields: z.array(draftField),
  body: draftBody,
  trailers: z.array(draftField),
  original: originalMessage.nullable(),
});

export const DRAFT_VERSIONS = ['HTTP/1.0', 'HTTP/1.1', 'HTTP/2'] as const;

export const requestDraftSchema = messageDraft.extend({
  method: z.string(),
  url: z.string(),
  version: z.enum(DRAFT_VERSIONS),
  /** The URL that `original` was sent to. */
  originalUrl: z.string().nullable(),
});

export const responseDraftSchema = messageDraft.extend({ status: z.int(), reason: z.string() });

/** Ids start again in each capture, so an exchange is known by its time as well. */
export const exchangeRefSchema = z.object({ id: z.int(), startedAt: z.number() });

/** The longest wait that a timer can hold is about 24 days; a day is plenty. */
export const MAX_TIMEOUT_MS = 86_400_000;

const sendOptions = z.object({
  followRedirects: z.boolean(),
  cookieJar: z.boolean(),
  /** For the whole send, with its redirects and bodies. 0 waits for ever. */
  timeoutMs: z.number().min(0).max(MAX_TIMEOUT_MS),
});

export const draftSchema = z.object({
  request: requestDraftSchema,
  /** Set in raw mode, where this is sent to the origin of `request.url`; with `thenBody`, the request's body follows. */
  raw: z.object({ text: z.string(), thenBody: z.boolean() }).nullable(),
  options: sendOptions,
  /** The exchange that it replays. */
  parent: exchangeRefSchema
    .extend({
      /** Of the stored body. One that no longer matches is never sent. */
      bodySha256: z.string(),
      /** A small text body as it was stored, so that the draft outlives the capture. */
      bodyBase64: z.base64().nullable(),
    })
    .nullable(),
  /** What the user should know before sending it, in plain words. */
  notes: z.array(z.string()),
});

export type DraftField = z.infer<typeof draftField>;
export type DraftPart = z.infer<typeof draftPart>;
export type MultipartBody = z.infer<typeof multipartBody>;
export type DraftBody = z.infer<typeof draftBody>;
export type OriginalMessage = z.infer<typeof originalMessage>;
export type MessageDraft = z.infer<typeof messageDraft>;
export type RequestDraft = z.infer<typeof requestDraftSchema>;
export type ResponseDraft = z.infer<typeof responseDraftSchema>;
export type ExchangeRef = z.infer<typeof exchangeRefSchema>;
export type SendOptions = z.infer<typeof sendOptions>;
export type Draft = z.infer<typeof draftSchema>;

export const DEFAULT_OPTIONS: SendOptions = { followRedirects: false, cookieJar: false, timeoutMs: 0 };

/** A draft with no exchange behind it. `Content-Length` is added when it is sent, unless `fields` frame the body. */
export function newDraft(
  request: Partial<Omit<RequestDraft, 'original' | 'originalUrl'>> = {},
  options: Partial<SendOptions> = {},
  notes: string[] = [],
): Draft {
  const given = request.fields ?? [];
  const addressed = given.some(({ name }) => /^(?:host|:authority)$/i.test(name));
  return {
    request: {
      method: 'GET',
      url: '',
      version: 'HTTP/1.1',
      body: { kind: 'none' },
      trailers: [],
      ...request,
      fields: addressed ? given : [{ name: 'Host', value: '', auto: true }, ...given],
      original: null,
      originalUrl: null,
    },
    raw: null,
    options: { ...DEFAULT_OPTIONS, ...options },
    parent: null,
    notes,
  };
}

/** Whether `field` is sent under `name`, which must be given in lower case. */
export function isSentAs(field: DraftField, name: string): boolean {
  return !field.off && field.name.toLowerCase() === name;
}

/** Sets the first field called `name` in place and removes the others. A new one goes last, and null removes them all. */
export function withDraftField(fields: readonly DraftField[], name: string, value: string | null): DraftField[] {
  const wanted = name.toLowerCase();
  const first = fields.findIndex((field) => isSentAs(field, wanted));
  if (first < 0) return value === null ? [...fields] : [...fields, { name, value }];
  return fields.flatMap((field, index) => {
    if (!isSentAs(field, wanted)) return [field];
    return index === first && value !== null ? [{ name: field.name, value }] : [];
  });
}

/** The host and port of a URL as it was typed, with or without a scheme. */
export function authorityIn(url: string): string {
  return /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?([^/?#]*)/.exec(url.trim())?.[1] ?? '';
}

/** Few cleartext origins speak HTTP/2, and there is no asking them. gRPC speaks nothing else. */
export function unlikelyHttp2({ fields }: RequestDraft, url: string): boolean {
  const grpc = fields.some(
    (field) => isSentAs(field, 'content-type') && /^application\/grpc(?!-web)/i.test(field.value),
  );
  return !grpc && !/^\s*(?:https|wss):/i.test(url);
}

/** An HTTP/2 request that is moved from TLS to cleartext becomes HTTP/1.1, and back, unless the user chose a version. */
export function withUrl(request: RequestDraft, url: string): RequestDraft {
  const wasHttp2 = /^[^\n]* HTTP\/[23]\r?\n/.test(request.original?.head ?? '');
  if (!wasHttp2 || unlikelyHttp2(request, request.originalUrl ?? '')) return { ...request, url };
  const suited = (to: string) => (unlikelyHttp2(request, to) ? 'HTTP/1.1' : 'HTTP/2');
  return { ...request, url, version: request.version === suited(request.url) ? suited(url) : request.version };
}
