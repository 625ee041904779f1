// What is read of an entry. Only a request's method, URL and fields must be sound: exporters write null, numbers as
// strings and much else for the rest, which then counts as absent.
import { z } from 'zod';
import { epochMs, ownEntrySchema, ownSessionSchema } from './own-fields.ts';
import { LongList, LongText } from './spooled-json.ts';

function lenient<Schema extends z.ZodType>(schema: Schema) {
  return schema.optional().catch(undefined);
}

const scalar = z.union([z.string(), z.number().transform(String), z.boolean().transform(String)]);
const numeric = z.union([
  z.number(),
  z
    .string()
    .regex(/^-?\d{1,15}(?:\.\d+)?$/)
    .transform(Number),
]);
const text = lenient(scalar);
const number = lenient(numeric);
const long = z.instanceof(LongText);

export { number as lenientNumber, text as lenientText };

/** A `startedDateTime`, where it is a time. */
export function epochMsOf(written: unknown): number | undefined {
  // A time with no zone would otherwise depend on the zone of this computer.
  const zoned = typeof written === 'string' && /^[\d-]+[T ][\d:.]+$/.test(written) ? `${written}Z` : written;
  return epochMs.safeParse(typeof zoned === 'string' ? Date.parse(zoned) : zoned).data;
}

/** Exporters built on Node give the values of a repeated field as a list. */
const values = z.array(scalar).transform((list) => list.join('\n'));
const field = z.object({ name: scalar, value: z.union([scalar, values]).nullish(), _encoding: text });
/** What Internet Explorer's XML is converted to has a lone field in place of a list of one. */
const fields = z.preprocess((list) => (Object(list).name === undefined ? list : [list]), z.array(field).nullish());

const content = z.object({
  text: lenient(z.union([z.string(), long])),
  encoding: text,
  _encoding: text,
  size: number,
  compression: number,
  mimeType: text,
});

const message = {
  httpVersion: text,
  headers: fields,
  bodySize: number,
  _trailers: lenient(fields),
  _bodyForm: lenient(z.enum(['plain', 'decoded', 'missing'])),
  _cutOff: lenient(z.boolean()),
};

const param = z.object({ name: scalar, value: text, fileName: text, contentType: text });

const request = z.object({
  ...message,
  method: z.string(),
  url: z.string(),
  /** Beside a long text, the parameters repeat it, and are not read. */
  postData: lenient(z.union([content.extend({ text: long }), content.extend({ params: lenient(z.array(param)) })])),
  /** HTTP Toolkit's place for a binary body. */
  _content: lenient(content),
});

const response = z.object({
  ...message,
  /** Flutter's DevTools write "error" for a request that failed. */
  status: z.union([numeric, z.enum(['error', '']).transform(() => 0)]).nullish(),
  statusText: text,
  content: lenient(content),
  _error: lenient(z.union([z.string(), z.object({ message: z.string() }).transform((error) => error.message)])),
  _errorMessage: text,
  _failureText: text,
  _charlesStatus: text,
});

export const socketMessageSchema = z.object({
  type: z.enum(['send', 'receive', 'error']),
  time: number,
  opcode: number,
  data: lenient(z.union([scalar, long])),
  _encoding: text,
  _injected: lenient(z.boolean()),
  _note: text,
});

export const entrySchema = z.object({
  request,
  response: response.nullish(),
  startedDateTime: lenient(z.union([z.string(), z.number()])),
  time: number,
  timings: lenient(
    z.object({
      blocked: number,
      dns: number,
      connect: number,
      ssl: number,
      send: number,
      wait: number,
      receive: number,
    }),
  ),
  comment: text,
  pageref: text,
  connection: text,
  serverIPAddress: text,
  _connectionId: text,
  /** WebPageTest's connection, which it numbers anew for each page. */
  _socket: text,
  _serverPort: number,
  _clientAddress: text,
  _clientPort: number,
  _clientName: text,
  _error: lenient(z.string()),
  _webSocketMessages: lenient(z.union([z.array(z.unknown()), z.instanceof(LongList)])),
  _session: lenient(ownSessionSchema),
  _roundtrip: lenient(ownEntrySchema.extend({ sentRequest: lenient(request), originalResponse: lenient(response) })),
});

export type HarEntry = z.infer<typeof entrySchema>;
export type HarRequest = z.infer<typeof request>;
export type HarResponse = z.infer<typeof response>;
export type HarContent = z.infer<typeof content>;
export type HarParam = z.infer<typeof param>;
export type HarFields = z.infer<typeof fields>;
