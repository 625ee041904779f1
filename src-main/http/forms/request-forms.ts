import { ErrMissingBoundary, ErrNotMultipart } from '../message/errors.ts';
import type { Request, RequestScope } from '../message/request.ts';
import { isLimited, limitBody } from './max-bytes-body.ts';
import { FormCollector, type MultipartForm } from './multipart-form.ts';
import { MultipartReader } from './multipart-reader.ts';
import { parseStrictMediaType } from './strict-media-type.ts';
import { parseQuery } from './url-encoded.ts';

const MAX_FORM_BYTES = 10 * 1024 * 1024;
const DEFAULT_MAX_MEMORY = 32 * 1024 * 1024;
const FORM_METHODS = ['POST', 'PUT', 'PATCH'];

function append(target: URLSearchParams, values: URLSearchParams): void {
  for (const [name, value] of values) target.append(name, value);
}

function openMultipart(request: Request, types: readonly string[]): MultipartReader {
  const { type, parameters } = parseStrictMediaType(request.header.get('Content-Type') ?? '');
  if (!types.includes(type)) throw ErrNotMultipart;
  const boundary = parameters.get('boundary');
  if (!boundary) throw ErrMissingBoundary;
  return new MultipartReader(request.body, boundary);
}

/** The forms of one request. Each kind is parsed once, however often it is asked for. */
export class RequestForms {
  readonly form = new URLSearchParams();
  readonly postForm = new URLSearchParams();
  multipart: MultipartForm | undefined;
  readonly #scope: RequestScope | undefined;
  #parsing: Promise<void> | undefined;
  #parsingMultipart: Promise<MultipartForm> | undefined;
  #streamed = false;

  constructor(scope: RequestScope | undefined) {
    this.#scope = scope;
  }

  parse(request: Request): Promise<void> {
    this.#parsing ??= this.#parse(request);
    return this.#parsing;
  }

  /** Keeps every pair that can be read, and then reports the first fault. */
  async #parse(request: Request): Promise<void> {
    const query = parseQuery(request.url.rawQuery ?? '');
    try {
      const { type } = parseStrictMediaType(request.header.get('Content-Type') ?? '');
      if (FORM_METHODS.includes(request.method) && type === 'application/x-www-form-urlencoded') {
        const body = isLimited(request.body) ? request.body : limitBody(request.body, MAX_FORM_BYTES);
        const { values, fault } = parseQuery(await body.text());
        append(this.postForm, values);
        append(this.form, values);
        if (fault !== undefined) throw fault;
      }
    } finally {
      append(this.form, query.values);
    }
    if (query.fault !== undefined) throw query.fault;
  }

  parseMultipart(request: Request, maxMemory = DEFAULT_MAX_MEMORY): Promise<MultipartForm> {
    this.#parsingMultipart ??= this.#parseMultipart(request, maxMemory);
    return this.#parsingMultipart;
  }

  async #parseMultipart(request: Request, maxMemory: number): Promise<MultipartForm> {
    if (this.#streamed) throw new Error('the body has been given to multipartReader');
    await this.parse(request).catch(() => {});
    const reader = openMultipart(request, ['multipart/form-data']);
    const form = new FormCollector(maxMemory);
    if (this.#scope !== undefined) this.#scope.cleanUps = [...(this.#scope.cleanUps ?? []), () => form.removeAll()];
    await form.collect(reader);
    append(this.form, form.value);
    append(this.postForm, form.value);
    this.multipart = form;
    return form;
  }

  /** Parses whichever kind of form there is, as far as it can be read. */
  async parseAny(request: Request): Promise<void> {
    await Promise.allSettled([this.parse(request), this.parseMultipart(request)]);
  }

  reader(request: Request): MultipartReader {
    if (this.#streamed || this.multipart !== undefined) throw new Error('the multipart body has already been taken');
    const reader = openMultipart(request, ['multipart/form-data', 'multipart/mixed']);
    this.#streamed = true;
    return reader;
  }
}
