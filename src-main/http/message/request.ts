import { excerpt, isToken } from '../../wire/syntax.ts';
import type { ClientTrace } from '../client/client-trace.ts';
import { type Cookie, cookiePair, parseCookie } from '../cookies/cookie.ts';
import type { FormFile, MultipartForm } from '../forms/multipart-form.ts';
import type { MultipartReader } from '../forms/multipart-reader.ts';
import { RequestForms } from '../forms/request-forms.ts';
import { basicAuthValue, type Credentials, parseBasicAuth } from './basic-auth.ts';
import { type BodyInit, toBody } from './body.ts';
import { ProtocolError } from './errors.ts';
import { Lifetime } from './lifetime.ts';
import { Message, type MessageInit, messageInternals } from './message.ts';
import { writeRequest } from './outgoing-request.ts';
import type { Response } from './response.ts';
import { parseTarget, Url, type UrlInit } from './url.ts';
import type { Writer } from './writer.ts';

export interface RequestInit extends MessageInit {
  /** Aborts the whole exchange, the response's body included. */
  readonly signal?: AbortSignal;
  readonly getBody?: () => BodyInit;
  readonly trace?: ClientTrace;
}

/** What the copies of one request share. */
export interface RequestScope {
  /** Run when the handler has returned. */
  cleanUps: Array<() => Promise<void>> | undefined;
}

/** The library's own way into a request. */
export let requestInternals: {
  lifetime(request: Request): Lifetime | undefined;
  setLifetime(request: Request, lifetime: Lifetime | undefined): void;
  scope(request: Request): RequestScope | undefined;
  setScope(request: Request, scope: RequestScope): void;
  /** The escaped path, without making the `Url` of a received request. */
  rawPath(request: Request): string;
  /** A copy that shares the URL and the header. */
  shallowCopy(request: Request): Request;
};

const NO_CONTEXT: Readonly<Record<string | symbol, unknown>> = Object.freeze({});
const PLAIN_PATH = /^\/[\w\-./]*$/;

/** A request that a server received, or one for a client to send. Make one with `newRequest`. */
export class Request extends Message {
  method: string;
  /** The `Host` field, which is not in `header`. When it is empty, a client sends the host of the URL. */
  host = '';
  /** On a server: the target as it stood in the request line. */
  requestUri = '';
  /** On a server: the `address:port` of the client. */
  remoteAddr = '';
  /** On a server: the `address:port` that the client reached. */
  localAddr = '';
  /** The `ServeMux` pattern that matched. */
  pattern = '';
  /** Values that travel with the request: those of `baseContext` and `connContext`, or of `clone`. */
  context = NO_CONTEXT;
  /** Makes the body again, for a redirect or a retry. It is set for a body of text or bytes. */
  getBody: (() => BodyInit) | undefined;
  /** On a client: the redirect that led to this request. */
  response: Response | undefined;
  trace: ClientTrace | undefined;

  #url: Url | undefined;
  #lifetime: Lifetime | undefined;
  #scope: RequestScope | undefined;
  #pathValues: Map<string, string> | undefined;
  #forms: RequestForms | undefined;

  static {
    requestInternals = {
      lifetime: (request) => request.#lifetime,
      setLifetime(request, lifetime) {
        request.#lifetime = lifetime;
      },
      scope: (request) => request.#scope,
      setScope(request, scope) {
        request.#scope = scope;
      },
      rawPath: (request) =>
        request.#url === undefined && PLAIN_PATH.test(request.requestUri) ? request.requestUri : request.url.rawPath,
      shallowCopy: (request) => request.#copy(),
    };
  }

  constructor(method: string, url?: Url, init?: RequestInit) {
    super(init);
    this.method = method;
    this.#url = url;
    if (init === undefined) return;
    if (init.signal !== undefined) this.#lifetime = Lifetime.ofSignal(init.signal);
    this.getBody = init.getBody ?? rewinder(init.body);
    this.trace = init.trace;
  }

  /** On a server it holds what the request line did: usually no scheme and no host. */
  get url(): Url {
    this.#url ??= parseTarget(this.method, this.requestUri);
    return this.#url;
  }

  set url(url: UrlInit) {
    this.#url = url instanceof Url ? url : new Url(url);
  }

  /** On a server it aborts when the client goes away or the handler returns. */
  get signal(): AbortSignal {
    this.#lifetime ??= new Lifetime();
    return this.#lifetime.signal;
  }

  protected override replaceBody(init: BodyInit): void {
    if (init !== this.body) this.getBody = rewinder(init);
    super.replaceBody(init);
  }

  /** A copy with its own URL and header. It shares the body, and the trailers that come with it. */
  clone(changes: { signal?: AbortSignal; context?: Readonly<Record<string | symbol, unknown>> } = {}): Request {
    const copy = this.#copy();
    copy.#url = new Url(this.url);
    copy.header = this.header.clone();
    copy.trailer = this.trailer;
    copy.#pathValues &&= new Map(copy.#pathValues);
    if (changes.signal !== undefined) copy.#lifetime = Lifetime.ofSignal(changes.signal);
    if (changes.context !== undefined) copy.context = { ...this.context, ...changes.context };
    return copy;
  }

  #copy(): Request {
    const copy = Object.assign(new Request(this.method, this.url), this);
    const header = messageInternals.header(this);
    const trailer = messageInternals.trailer(this);
    if (header !== undefined) copy.header = header;
    if (trailer !== undefined) copy.trailer = trailer;
    messageInternals.setBody(copy, toBody(this.body));
    copy.#lifetime = this.#lifetime;
    copy.#scope = this.#scope;
    copy.#pathValues = this.#pathValues;
    copy.#forms = this.#forms;
    return copy;
  }

  /** What the wildcard `{name}` of the pattern matched, or an empty string. */
  pathValue(name: string): string {
    return this.#pathValues?.get(name) ?? '';
  }

  setPathValue(name: string, value: string): void {
    this.#pathValues ??= new Map();
    this.#pathValues.set(name, value);
  }

  get userAgent(): string | undefined {
    return this.header.get('User-Agent');
  }

  get referer(): string | undefined {
    return this.header.get('Referer');
  }

  basicAuth(): Credentials | undefined {
    return parseBasicAuth(this.header.get('Authorization') ?? '');
  }

  setBasicAuth(username: string, password: string): void {
    this.header.set('Authorization', basicAuthValue(username, password));
  }

  cookies(): Cookie[] {
    return this.header.values('Cookie').flatMap(parseCookie);
  }

  cookie(name: string): Cookie | undefined {
    return this.cookies().find((cookie) => cookie.name === name);
  }

  /** Adds the name and value to the one `Cookie` field. */
  addCookie(cookie: Cookie): void {
    const pairs = [...this.header.values('Cookie'), cookiePair(cookie)];
    this.header.set('Cookie', pairs.filter((pair) => pair !== '').join('; '));
  }

  get #parsed(): RequestForms {
    this.#forms ??= new RequestForms(this.#scope);
    return this.#forms;
  }

  /** The values of the body and then of the query. Empty until a form has been parsed. */
  get form(): URLSearchParams {
    return this.#parsed.form;
  }

  /** The values of the body alone. Empty until a form has been parsed. */
  get postForm(): URLSearchParams {
    return this.#parsed.postForm;
  }

  get multipartForm(): MultipartForm | undefined {
    return this.#parsed.multipart;
  }

  /** Fills `form` and `postForm` from the query and from a URL-encoded body of up to 10 MB. */
  parseForm(): Promise<void> {
    return this.#parsed.parse(this);
  }

  /** Reads a whole multipart body. Files past `maxMemory` bytes go to disk until the handler returns. */
  parseMultipartForm(maxMemory?: number): Promise<MultipartForm> {
    return this.#parsed.parseMultipart(this, maxMemory);
  }

  /** The first value in the body or the query. It parses the form if need be, and ignores what is wrong with it. */
  async formValue(name: string): Promise<string | undefined> {
    await this.#parsed.parseAny(this);
    return this.form.get(name) ?? undefined;
  }

  /** As `formValue`, without the query. */
  async postFormValue(name: string): Promise<string | undefined> {
    await this.#parsed.parseAny(this);
    return this.postForm.get(name) ?? undefined;
  }

  /** The first file of that name. It parses the multipart form if need be. */
  async formFile(name: string): Promise<FormFile | undefined> {
    return (await this.parseMultipartForm()).file.get(name)?.[0];
  }

  /** Streams the parts of a multipart body, in place of `parseMultipartForm`. */
  multipartReader(): MultipartReader {
    return this.#parsed.reader(this);
  }

  /** Writes it as HTTP/1.1, which uses up the body. */
  write(writer: Writer): Promise<void> {
    return writeRequest(this, writer, { absolute: false });
  }

  /** As `write`, with the absolute target that a proxy expects. */
  writeProxy(writer: Writer): Promise<void> {
    return writeRequest(this, writer, { absolute: true });
  }
}

function rewinder(body: BodyInit | undefined): (() => BodyInit) | undefined {
  return typeof body === 'string' || body instanceof Uint8Array ? () => body : undefined;
}

/** Throws a `ProtocolError` for a method or a URL that is not valid. */
export function newRequest(method: string, url: UrlInit, init?: RequestInit): Request {
  if (method !== '' && !isToken(method)) throw new ProtocolError(`${excerpt(method)} is not a valid method`);
  const parsed = new Url(url);
  if (parsed.host.endsWith(':')) parsed.host = parsed.host.slice(0, -1);
  return new Request(method || 'GET', parsed, init);
}
