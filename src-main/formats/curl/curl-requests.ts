import type { Field } from '../../../src-shared/field.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import type { ShellCommand } from '../shell/shell-text.ts';
import { curlData, curlQuery } from './curl-data.ts';
import { type CurlBody, curlFields, GivenFields } from './curl-fields.ts';
import { type CurlFlags, parseCurlFlags, type ReadInput } from './curl-flags.ts';
import { curlForm } from './curl-form.ts';
import { type CurlUrl, parseCurlUrl, withQuery, withUploadName } from './curl-url.ts';
import { expandUrlGlob, MAX_REQUESTS } from './url-glob.ts';

/** A request that curl would send. Its text is a Latin-1 view of bytes, apart from the notes. */
export interface CurlRequest {
  readonly method: string;
  readonly url: string;
  readonly target: string;
  readonly version: 'HTTP/1.0' | 'HTTP/1.1' | 'HTTP/2';
  readonly fields: readonly Field[];
  /** `missing` where it needs a file that was not read. */
  readonly body: Buffer | 'missing';
  readonly followRedirects: boolean;
  /** 0 for none. */
  readonly timeoutMs: number;
  readonly ignoredFlags: readonly string[];
  readonly notes: readonly string[];
}

/** The bytes of a local file, or undefined where the user has not agreed to its being read. */
export type ReadFile = (name: string) => string | undefined;

/** The requests of one command, in curl's order. Throws for a command that curl would refuse. */
export function curlRequests({ words, input, notes: shellNotes }: ShellCommand, readFile: ReadFile): CurlRequest[] {
  const commandNotes = [...shellNotes];
  let unread = 0;
  function read(name: string): string | undefined {
    let bytes: string | undefined;
    if (name !== '-' && name !== '/dev/stdin') bytes = readFile(name);
    else if (input !== undefined) bytes = 'text' in input ? input.text : readFile(input.file);
    else commandNotes.push('it reads its standard input, which is not in the text');
    if (bytes === undefined) unread++;
    return bytes;
  }

  const requests: CurlRequest[] = [];
  for (const flags of parseCurlFlags(words, read, commandNotes)) {
    const notes: string[] = [];
    const given = new GivenFields(flags, read, notes);
    let query = curlQuery(flags, read);
    const unreadBefore = unread;
    let shared = sharedBody(flags, given, read);
    if (shared?.kind === 'data' && flags.switches.has('get')) {
      query = shared.content;
      shared = undefined;
    }
    const sharedIsMissing = shared !== undefined && unread > unreadBefore;
    const sharedBytes = Buffer.from(shared?.content ?? '', 'latin1');
    const globoff = flags.switches.has('globoff');

    for (const { written, upload, listed } of transfers(flags, read)) {
      const uploaded = upload && read(upload === '.' ? '-' : upload);
      const streamed = upload === '-' || upload === '.';
      if (upload && shared) throw new Error('-T cannot be used with -d or -F');
      const body: CurlBody | undefined = upload
        ? { kind: 'upload', content: uploaded ?? '', type: undefined, streamed }
        : shared;
      const bytes = upload ? Buffer.from(uploaded ?? '', 'latin1') : sharedBytes;
      const missing = upload ? uploaded === undefined : sharedIsMissing;

      const expanded = expandUrlGlob(written, globoff || listed, MAX_REQUESTS - requests.length);
      if (expanded === undefined) notes.push('curl would need -g for the brackets in the URL, which were kept');
      for (const text of expanded ?? [written]) {
        const parsed = parseCurlUrl(text, flags.last('proto-default') ?? 'http', flags.switches.has('path-as-is'));
        const url = withQuery(upload ? withUploadName(parsed, upload) : parsed, query);
        const ownNotes = [...commandNotes, ...notes];
        const fields = curlFields(flags, given, url, body, ownNotes);
        const line = requestLine(flags, url, body);
        // Throws for what cannot stand in a head.
        buildRequestHead(line.method, line.target, fields);
        requests.push({
          ...line,
          fields: missing ? fields.filter(([name]) => name !== 'Content-Length') : fields,
          body: missing ? 'missing' : bytes,
          followRedirects: flags.switches.has('location'),
          timeoutMs: Math.max(0, Number(flags.last('max-time')) * 1000 || 0),
          ignoredFlags: [...flags.ignored],
          notes: [...new Set(ownNotes)],
        });
      }
    }
  }
  if (requests.length === 0) throw new Error(unread > 0 ? 'its URL is in a file that was not read' : 'it has no URL');
  return requests;
}

/** Each URL with the file that is uploaded to it. `--url @file` lists URLs, and `-T {a,b}` stands for several files. */
function* transfers(flags: CurlFlags, read: ReadInput) {
  const uploads = flags.all('upload-file');
  for (const url of flags.all('url')) {
    const listed = url.startsWith('@');
    const lines = listed ? (read(url.slice(1)) ?? '').split(/\r?\n/).filter((line) => /^\s*[^\s#]/.test(line)) : [url];
    for (const written of lines) {
      const files = uploads.shift() ?? '';
      for (const upload of expandUrlGlob(files, flags.switches.has('globoff'), MAX_REQUESTS) ?? [files]) {
        yield { written, upload: upload || undefined, listed };
      }
    }
  }
}

function sharedBody(flags: CurlFlags, given: GivenFields, read: ReadInput): CurlBody | undefined {
  const data = curlData(flags, read);
  const form = curlForm(flags, read, given.first('Content-Type') ?? undefined);
  if (form !== undefined && data !== undefined) throw new Error('-F cannot be used with -d');
  if (form !== undefined) return { kind: 'form', ...form, streamed: false };
  if (data === undefined) return undefined;
  return { kind: 'data', content: data, type: 'application/x-www-form-urlencoded', streamed: false };
}

function requestLine(flags: CurlFlags, url: CurlUrl, body: CurlBody | undefined) {
  const head = flags.switches.has('head');
  if (head && body !== undefined) throw new Error('-I cannot be used with a body');
  const implied = body === undefined ? (head ? 'HEAD' : 'GET') : body.kind === 'upload' ? 'PUT' : 'POST';
  const path = url.query === undefined ? url.path : `${url.path}?${url.query}`;
  const target = flags.last('request-target') ?? path;
  const asked = flags.lastOf('http1.0', 'http1.1', 'http2', 'http2-prior-knowledge');
  const http2 = asked === 'http2-prior-knowledge' || (asked === 'http2' && url.scheme === 'https');
  return {
    method: flags.last('request') || implied,
    url: `${url.scheme}://${url.authority}${target.startsWith('/') ? target : path}`,
    target,
    version: http2 ? 'HTTP/2' : asked === 'http1.0' ? 'HTTP/1.0' : 'HTTP/1.1',
  } as const;
}
