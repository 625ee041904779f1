import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync, statSync } from 'node:fs';
import { messageOf } from '../../../src-shared/failure.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import type { RecordedRequest } from '../../capture/recording.ts';
import { asRawRoundTripper, asRoundTripper, watched } from '../../http/bridge/bridge.ts';
import type { RoundTripper } from '../../http/client/round-tripper.ts';
import { NO_BODY, piecesOf } from '../../http/raw/body.ts';
import { untilCancelled } from '../../http/raw/latch.ts';
import type { RawBody, RawRequest, RawResponse, RawRoundTripper } from '../../http/raw/message.ts';
import { authorityOf, sameOrigin } from '../../http/raw/origin.ts';
import { TransferError } from '../../http/raw/transfer-error.ts';
import { decodeTextFile } from '../../storage/text-encoding.ts';
import { bodyOfPieces } from '../reframing.ts';
import { type Behaviour, type Next, ruleError, type Step } from '../step.ts';

/** One exchange's way through a script. The script is wrapped once, so the rest of the chain travels with each request. */
interface Passage {
  readonly request: RecordedRequest;
  readonly next: Next;
  readonly step: Step;
  /** The bodies made by the script that are still flowing, any of which may be reading from the client's. */
  readonly flowing: Set<RawBody>;
  fetched?: RawResponse;
}

type ScriptRequest = RecordedRequest & { readonly passage: Passage };

/** Finds the exchange of a request that a script made from nothing. */
const passages = new AsyncLocalStorage<Passage>();

function adopt(made: RawRequest): ScriptRequest {
  const passage = passages.getStore();
  if (passage === undefined) throw new Error('next.roundTrip was called outside any exchange');
  const { exchange, client, trace } = passage.request;
  const { host } = made.origin;
  return {
    ...made,
    exchange,
    client,
    trace,
    passage,
    host,
    url: `${made.origin.scheme}://${authorityOf(made.origin)}${made.head.target}`,
  };
}

/** Lets go of the client's body once nothing can want more of it. One that is left half read would stall its client. */
function tracked({ request, flowing }: Passage, body: RawBody): RawBody {
  if (request.body === NO_BODY || body === NO_BODY) return body;
  flowing.add(body);
  return watched(body, () => {
    if (flowing.delete(body) && flowing.size === 0) request.body.cancel();
  });
}

async function passOn(sent: ScriptRequest): Promise<RawResponse> {
  const { passage } = sent;
  const { head, body, origin } = passage.request;
  if (sent.head !== head || sent.body !== body || !sameOrigin(sent.origin, origin)) passage.step.changed('request');
  passage.fetched = await passage.next.roundTrip({ ...sent, body: tracked(passage, sent.body) });
  return passage.fetched;
}

/** Compiles the module, with our own `roundtrip/http` for its imports wherever it lies, and applies its wrapper. */
async function load(path: string): Promise<RawRoundTripper> {
  const [{ createJiti }, library] = await Promise.all([import('jiti'), import('../../http/index.ts')]);
  const jiti = createJiti(path, { moduleCache: false, fsCache: false, virtualModules: { 'roundtrip/http': library } });
  const source = decodeTextFile(readFileSync(path));
  const exported = await jiti.evalModule(source, { filename: path, async: true, forceTranspile: true });
  const wrapper: unknown = Object(exported).default ?? exported;
  if (typeof wrapper !== 'function') throw new Error('its default export is not a function from a RoundTripper to one');
  const made = await wrapper(asRoundTripper({ roundTrip: passOn }, adopt));
  const roundTripper: RoundTripper = typeof made === 'function' ? { roundTrip: made } : made;
  if (typeof roundTripper?.roundTrip !== 'function') throw new Error('its default export returned no RoundTripper');
  return asRawRoundTripper(roundTripper);
}

export function script({ path }: ActionOf<'script'>): Behaviour {
  let loaded: { stamp: string; roundTripper: Promise<RawRoundTripper> } | undefined;

  /** Looking at the file for each exchange means that the first one after a save runs the new code. */
  function current(): Promise<RawRoundTripper> {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    const stamp = [mtimeMs, ctimeMs, size, ino].join();
    if (loaded?.stamp !== stamp) loaded = { stamp, roundTripper: load(path) };
    return loaded.roundTripper.catch((error) => {
      // The fault may be in a file that it imports, which can be mended without a save of this one.
      loaded = undefined;
      throw error;
    });
  }

  /** A failure of the origin that the script let through stays the origin's. */
  function blame(error: unknown, step: Step, phase?: 'response body'): TransferError {
    if (error instanceof TransferError) return error;
    step.changed();
    const stack = error instanceof Error ? (error.stack ?? '') : '';
    const line = /^:(\d+)/.exec(stack.split(path)[1] ?? '')?.[1];
    return ruleError(step, 'script', `${messageOf(error).trim()} (${path}${line ? `:${line}` : ''})`, phase);
  }

  async function* blaming(body: RawBody, step: Step) {
    try {
      yield* piecesOf(body);
    } catch (error) {
      throw blame(error, step, 'response body');
    }
  }

  return {
    async wrap(request, next, step) {
      // The empty body stands for the script itself, until it has answered.
      const passage: Passage = { request, next, step, flowing: new Set([NO_BODY]) };
      const entering: ScriptRequest = { ...request, passage };
      request.exchange.waitFor('rule');
      try {
        const roundTripper = await current();
        const response = await passages.run(passage, () =>
          untilCancelled(roundTripper.roundTrip(entering), request.cancelled),
        );
        const { head, body } = response;
        const sameBody = body === passage.fetched?.body;
        if (head !== passage.fetched?.head || !sameBody) step.changed('response');
        const own = sameBody || body === NO_BODY ? body : bodyOfPieces(blaming(body, step), () => body.cancel());
        const delivered = { ...response, body: tracked(passage, own) };
        passage.flowing.delete(NO_BODY);
        if (passage.flowing.size === 0) request.body.cancel();
        return delivered;
      } catch (error) {
        throw blame(error, step);
      }
    },
  };
}
