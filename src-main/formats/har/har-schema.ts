// What is read of an entry. Only a request's method, URL and fields must be sound: exporters write null, numbers as
// strings and much else for the rest, which then counts as absent.
import { z } from 'zod';
import { ownEntrySchema, ownSessionSchema } from './own-fields.ts';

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

const fields = z.array(z.object({ name: scalar, value: scalar.nullish(), _encoding: text })).nullish();

const content = z.object({ text: lenient(z.string()), encoding: text, _encoding: text, size: number, mimeType: text });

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
  postData: lenient(content.extend({ params: lenient(z.array(param)) })),
  /** HTTP Toolkit's place for a binary body. */
  _content: lenient(content),
});

const response = z.object({
  ...message,
  status: numeric.nullish(),
  statusText: text,
  content: lenient(content),
  _error: lenient(z.union([z.string(), z.object({ message: z.string() }).transform((error) => error.message)])),
  _errorMessage: text,
  _failureText: text,
  _charlesStatus: text,
});

const socketMessage = z.object({
  type: z.string(),
  time: number,
  opcode: number,
  data: text,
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
  connection: text,
  serverIPAddress: text,
  _connectionId: text,
  _serverPort: number,
  _clientAddress: text,
  _clientPort: number,
  _clientName: text,
  _error: lenient(z.string()),
  _webSocketMessages: lenient(z.array(lenient(socketMessage))),
  _session: lenient(ownSessionSchema),
  _roundtrip: lenient(ownEntrySchema.extend({ sentRequest: lenient(request), originalResponse: lenient(response) })),
});

export type HarEntry = z.infer<typeof entrySchema>;
export type HarRequest = z.infer<typeof request>;
export type HarResponse = z.infer<typeof response>;
export type HarContent = z.infer<typeof content>;
export type HarParam = z.infer<typeof param>;
export type HarFields = z.infer<typeof fields>;
