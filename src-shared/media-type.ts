/** A value with parameters, such as a `Content-Type` or a `Content-Disposition` (RFC 9110 §5.6.6). */
export interface MediaType {
  /** In lower case and without parameters; empty where there is none. */
  readonly essence: string;
  /** By lower-case name, unquoted. The first of two counts. */
  readonly parameters: ReadonlyMap<string, string>;
}

const PARAMETER = /;[ \t]*([^=;\s]+)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"?|([^;]*))/g;

export function parseMediaType(value: string | null | undefined): MediaType {
  const text = value ?? '';
  const parameters = new Map<string, string>();
  for (const [, name = '', quoted, bare = ''] of text.matchAll(PARAMETER)) {
    // Only quotes and backslashes are unescaped, because some clients send a Windows path as it is.
    const content = quoted?.replace(/\\(["\\])/g, '$1') ?? bare.trim();
    if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), content);
  }
  return { essence: (text.split(/[;,]/, 1)[0] ?? '').trim().toLowerCase(), parameters };
}

const LIVE_TYPE = /^(?:text\/event-stream|application\/(?:x-ndjson|jsonl|grpc)|multipart\/x-mixed)/i;

/** Whether a body is a stream of events or messages, which may be silent for long and may never end. */
export function isLiveType(contentType: string | undefined): boolean {
  return LIVE_TYPE.test(contentType ?? '');
}
