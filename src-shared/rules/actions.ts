// Every action of a rule. Its format, its checks, its help and its form in the window all come from here.
import { z } from 'zod';

/** How the window asks for a member. */
interface MemberMeta {
  readonly label: string;
  readonly input: 'line' | 'text' | 'number' | 'switch' | 'choice' | 'fields' | 'file' | 'folder' | 'script' | 'bytes';
  readonly hint?: string;
}

const memberMeta = z.registry<MemberMeta>();

function member<Schema extends z.ZodType>(label: string, input: MemberMeta['input'], schema: Schema, hint?: string) {
  memberMeta.add(schema, { label, input, hint });
  return schema;
}

const name = () => z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'is not a valid field name');
const value = () => z.string().regex(/^[^\0\r\n]*$/, 'must not hold a line break');
const status = () => z.int().min(200).max(999);
const path = () => z.string().min(1);
const side = (label = 'In the') => member(label, 'choice', z.enum(['request', 'response']).default('response'));

/** An object is easier to write, and a list of pairs can repeat a name. */
const fields = () =>
  z.preprocess(
    (given) => (typeof given === 'object' && given !== null && !Array.isArray(given) ? Object.entries(given) : given),
    z.array(z.tuple([name(), z.preprocess((given) => (typeof given === 'number' ? String(given) : given), value())])),
  );

/** Kilobits a second, and the delay that each request gets. */
export const BANDWIDTH_PRESETS = {
  '2g': { downKbps: 250, upKbps: 50, latencyMs: 300 },
  '3g': { downKbps: 1600, upKbps: 750, latencyMs: 150 },
  '4g': { downKbps: 9000, upKbps: 1500, latencyMs: 60 },
  dsl: { downKbps: 2000, upKbps: 1000, latencyMs: 10 },
} as const;

const presets = Object.keys(BANDWIDTH_PRESETS) as [keyof typeof BANDWIDTH_PRESETS];

function action<Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) {
  return z.strictObject({ type: z.literal(type), ...shape });
}

const setting = () => ({ side: side(), name: member('Name', 'line', name()), value: member('Value', 'line', value()) });
const removing = () => ({ side: side(), name: member('Name', 'line', name()) });

export const actionSchema = z.discriminatedUnion('type', [
  action('respond', {
    status: member('Status', 'number', status().default(200)),
    headers: member('Fields', 'fields', fields().optional(), 'Content-Length is added for you.'),
    body: member('Body', 'text', z.string().optional()),
    bodyBase64: member('Binary body', 'bytes', z.base64().optional()),
    trailers: member('Trailers', 'fields', fields().optional()),
  }),
  action('file', { path: member('File', 'file', path()) }),
  action('folder', {
    path: member('Folder', 'folder', path()),
    stripPrefix: member('Strip from the path', 'line', z.string().optional(), 'With /static, /static/a.js is a.js.'),
  }),
  action('mock', {
    path: member('Capture', 'file', path()),
    otherwise: member('With no such exchange', 'choice', z.enum(['fail', 'forward']).default('fail')),
  }),
  action('block', {}),
  action('send-to', {
    url: member(
      'Origin',
      'line',
      z.string().regex(/^https?:\/\/[^\s/?#]+(?:\/[^\s?#]*)?$/i, 'is not an http or https URL without a query'),
      "A path in it is put before the request's.",
    ),
    keepHost: member('Keep the Host field', 'switch', z.boolean().optional()),
  }),
  action('set-header', setting()),
  action('remove-header', removing()),
  action('set-trailer', setting()),
  action('remove-trailer', removing()),
  action('replace', {
    side: side(),
    find: member('Find', 'text', z.string().min(1)),
    with: member('Replace with', 'text', z.string()),
    regex: member('Find is a regex', 'switch', z.boolean().optional(), '$1 stands for its first group.'),
  }),
  action('set-status', {
    status: member('Status', 'number', status()),
    reason: member('Reason phrase', 'line', value().optional()),
  }),
  action('no-cache', {}),
  action('cors', {}),
  action('delay', {
    side: member('Hold the', 'choice', z.enum(['request', 'response']).default('request')),
    ms: member('Milliseconds', 'number', z.number().min(0).max(86_400_000)),
  }),
  action('throttle', {
    preset: member('Preset', 'choice', z.enum(presets).optional()),
    downKbps: member('Download, kbit/s', 'number', z.number().min(1).optional()),
    upKbps: member('Upload, kbit/s', 'number', z.number().min(1).optional()),
  }),
  action('reset', {}),
  action('hang', {}),
  action('cut-off', { afterBytes: member('After bytes', 'number', z.int().min(0)) }),
  action('breakpoint', {
    side: member('Pause the', 'choice', z.enum(['request', 'response', 'both']).default('request')),
  }),
  action('script', { path: member('Module', 'script', path()) }),
]);

export type Action = z.output<typeof actionSchema>;
export type ActionType = Action['type'];
export type ActionOf<Type extends ActionType> = Extract<Action, { type: Type }>;

/**
 * When an action runs. An `answer` stands in for the origin, or for its response if the filter asks about that.
 * `request` is decided before the origin is asked, `response` after it has answered, and `side` by that member.
 */
type Stage = 'answer' | 'request' | 'response' | 'side';

interface ActionInfo {
  readonly label: string;
  readonly group: 'Answer' | 'Change' | 'Network fault' | 'Take over';
  readonly stage: Stage;
  readonly help: string;
}

const info = (group: ActionInfo['group'], stage: Stage, label: string, help: string) => ({ group, stage, label, help });

export const ACTIONS: { readonly [Type in ActionType]: ActionInfo } = {
  respond: info('Answer', 'answer', 'Respond', 'Answers with this response, also where the origin is down.'),
  file: info('Answer', 'answer', 'Serve a file', 'Answers with a file of this computer.'),
  folder: info('Answer', 'answer', 'Serve a folder', "Answers with the file at the request's path in a folder."),
  mock: info('Answer', 'request', 'Answer from a capture', 'Answers as the origins did in a capture, offline.'),
  block: info('Answer', 'answer', 'Block', 'Answers 403, and leaves the origin alone.'),
  'send-to': info('Change', 'request', 'Send to another origin', 'Sends the request somewhere else.'),
  'set-header': info('Change', 'side', 'Set a field', 'Replaces a field in place, or adds it.'),
  'remove-header': info('Change', 'side', 'Remove a field', 'Removes every field of this name.'),
  'set-trailer': info('Change', 'side', 'Set a trailer', 'Replaces or adds a trailer, and chunks the body if need be.'),
  'remove-trailer': info('Change', 'side', 'Remove a trailer', 'Removes every trailer of this name.'),
  replace: info('Change', 'side', 'Replace text', 'Replaces text in a body, through its compression.'),
  'set-status': info('Change', 'response', 'Set the status', "Changes the response's status."),
  'no-cache': info('Change', 'request', 'Turn caching off', 'Asks for the whole response, and forbids storing it.'),
  cors: info('Change', 'request', 'Allow CORS', 'Answers preflights, and lets any page read the response.'),
  delay: info('Network fault', 'side', 'Add latency', 'Holds the request or the response back.'),
  throttle: info('Network fault', 'request', 'Limit bandwidth', 'Slows bodies to a rate that all matches share.'),
  reset: info('Network fault', 'answer', 'Reset', 'Resets the connection, or the HTTP/2 stream.'),
  hang: info('Network fault', 'answer', 'Hang', 'Never answers, until the client leaves.'),
  'cut-off': info('Network fault', 'response', 'Cut the body off', 'Stops the response part of the way in.'),
  breakpoint: info('Take over', 'side', 'Pause at a breakpoint', 'Waits for you to edit, answer or abort.'),
  script: info('Take over', 'request', 'Run a script', 'Passes the exchange through a module of yours.'),
};

export function stageOf(action: Action): Exclude<Stage, 'side'> {
  const { stage } = ACTIONS[action.type];
  if (stage !== 'side') return stage;
  return 'side' in action && action.side === 'response' ? 'response' : 'request';
}

/** A member of an action, for its form. */
export interface ActionMember extends MemberMeta {
  readonly name: string;
  readonly optional: boolean;
  /** What it is when it is left out. */
  readonly fallback: unknown;
  readonly choices: readonly string[];
}

export function membersOf(type: ActionType): ActionMember[] {
  const shape: z.ZodRawShape = actionSchema.options.find((option) => option.shape.type.value === type)?.shape ?? {};
  return Object.entries(shape).flatMap(([name, schema]) => {
    const meta = memberMeta.get(schema);
    if (meta === undefined) return [];
    const absent = z.safeParse(schema, undefined);
    const inner = schema instanceof z.ZodDefault || schema instanceof z.ZodOptional ? schema.unwrap() : schema;
    const choices = inner instanceof z.ZodEnum ? inner.options.map(String) : [];
    return [{ ...meta, name, optional: absent.success, fallback: absent.data, choices }];
  });
}
