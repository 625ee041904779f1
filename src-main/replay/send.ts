// One send of a draft: its request, and those that redirects lead to.
import type { Draft, RequestDraft, SendOptions } from '../../src-shared/draft.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { fieldValues } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import type { Hop } from '../../src-shared/ipc/replay-calls.ts';
import { formatDuration } from '../../src-shared/quantities.ts';
import { Latch } from '../http/raw/latch.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import type { ResponseHead } from '../wire/head.ts';
import { type Content, NO_CONTENT } from './edited-content.ts';
import { type EditedRequest, editedRequest } from './edited-message.ts';
import type { ByteSource } from './original-body.ts';
import { rawRequest } from './raw-request.ts';
import { redirected } from './redirected.ts';
import type { ReplayJar } from './replay-jar.ts';
import type { ReplayAttempt, ReplaySession } from './replay-session.ts';

const MAX_REDIRECTS = 10;

/** A draft that is known to make a request, ready to be sent any number of times. */
export interface Prepared {
  readonly request: RequestDraft;
  readonly first: EditedRequest;
  readonly stored: ByteSource;
  readonly content: Content;
  readonly options: SendOptions;
  /** Undefined once another capture is being recorded. */
  parentId(): number | undefined;
}

/** Rejects with the cause if the draft cannot be written as a request. */
export async function prepare(
  { request, raw, options }: Pick<Draft, 'request' | 'raw' | 'options'>,
  given: Pick<Prepared, 'stored' | 'content' | 'parentId'>,
): Promise<Prepared> {
  const { stored, content } = given;
  if (raw === null) return { ...given, request, first: await editedRequest(request, stored, content), options };
  const first = await rawRequest(request, raw, stored, content);
  return { ...given, request, first, options: { ...options, followRedirects: false, cookieJar: false } };
}

export type SentHop = Omit<Hop, 'exchange'> & { readonly exchangeId: number };

export interface Sent {
  readonly hops: readonly SentHop[];
  readonly durationMs: number;
  readonly error: string | null;
}

export interface Sending {
  readonly session: ReplaySession;
  readonly jar: ReplayJar;
  readonly cancelled: Latch<void>;
  /** Called when a hop begins and when its response does. */
  readonly onHops?: (hops: readonly SentHop[]) => void;
  /** Gets the last response, and not those that are followed. */
  readonly onResponse?: ReplayAttempt['onResponse'];
}

function hopOf({ head, url }: EditedRequest, exchangeId: number, response?: ResponseHead): SentHop {
  const location = response?.get('location');
  return {
    exchangeId,
    method: fieldText(head.method),
    url: fieldText(url),
    status: response?.status ?? null,
    location: location === undefined ? null : fieldText(location),
    cookie: fieldText(fieldValues(head.fields, 'cookie').join('; ')) || null,
    setCookies: fieldValues(response?.fields ?? [], 'set-cookie').map(fieldText),
  };
}

function notesOn({ body, original }: RequestDraft, sent: EditedRequest): string[] {
  const missing = !sent.verbatim && body.kind === 'original' && original?.bodyForm === 'missing';
  if (missing) return ["The original's request body was not recorded, so none was sent."];
  return sent.cutOff ? ["The original's request body was cut off, so this one is too."] : [];
}

/** Never rejects: what went wrong is in the result, and on the exchange that it befell. */
export async function send(
  prepared: Prepared,
  { session, jar, cancelled, onHops, onResponse }: Sending,
): Promise<Sent> {
  const { stored, options } = prepared;
  const started = performance.now();
  const stopped: ReplayAttempt['stopped'] = new Latch();
  const cancel = () => stopped.fire({ code: 'cancelled', cause: 'cancelled' });
  const timeOut = () =>
    stopped.fire({ code: 'timeout', cause: `timed out after ${formatDuration(options.timeoutMs)}` });
  const timer = options.timeoutMs > 0 ? setTimeout(timeOut, options.timeoutMs) : undefined;
  cancelled.listen(cancel);
  let hops: readonly SentHop[] = [];

  /** Gives the request to follow it with. */
  async function hop(request: RequestDraft): Promise<RequestDraft | undefined> {
    const before = hops;
    const unchanged = before.length === 0 && !options.cookieJar;
    const content = request.body.kind === 'none' ? NO_CONTENT : prepared.content;
    const sent = unchanged
      ? prepared.first
      : await editedRequest(options.cookieJar ? jar.addTo(request) : request, stored, content);
    let next: RequestDraft | undefined;
    let deadEnd: string | undefined;
    const report = (exchangeId: number, response?: ResponseHead) => {
      hops = [...before, hopOf(sent, exchangeId, response)];
      onHops?.(hops);
    };
    await session.exchange(sent, {
      parentId: prepared.parentId(),
      notes: [...notesOn(request, sent), ...before.slice(-1).map(({ url }) => `Redirected from ${url}`)],
      stopped,
      onBegin: report,
      onResponse(head, body) {
        report(hops.at(-1)?.exchangeId ?? 0, head);
        if (options.cookieJar) jar.keep(request.url, head);
        try {
          next = options.followRedirects ? redirected(request, sent, head, options.cookieJar) : undefined;
        } catch (error) {
          deadEnd = `cannot follow the redirect: ${messageOf(error)}`;
        }
        if (next !== undefined && before.length === MAX_REDIRECTS) deadEnd = `stopped after ${MAX_REDIRECTS} redirects`;
        return next === undefined || deadEnd !== undefined ? onResponse?.(head, body) : undefined;
      },
    });
    if (deadEnd !== undefined) throw new Error(deadEnd);
    return next;
  }

  let error: string | null = null;
  try {
    for (let request: RequestDraft | undefined = prepared.request; request !== undefined; )
      request = await hop(request);
  } catch (thrown) {
    error = messageOf(thrown);
    const last = hops.at(-1);
    if (thrown instanceof TransferError && last !== undefined) hops = hops.with(-1, { ...last, failed: true });
  }
  clearTimeout(timer);
  cancelled.unlisten(cancel);
  return { hops, durationMs: performance.now() - started, error };
}
