// Actions that play a bad network.
import { type ActionOf, BANDWIDTH_PRESETS } from '../../../src-shared/rules/actions.ts';
import type { RecordedRequest } from '../../capture/recording.ts';
import { NO_BODY, piecesOf } from '../../http/raw/body.ts';
import type { RawBody } from '../../http/raw/message.ts';
import { type BodyPiece, slicePiece } from '../../wire/body-piece.ts';
import { bodyOfPieces } from '../reframing.ts';
import { type Behaviour, ruleError } from '../step.ts';
import { sleep, watchClient } from '../waiting.ts';
import { onEitherSide } from './either-side.ts';

export function delay({ ms }: ActionOf<'delay'>): Behaviour {
  return onEitherSide(async (message, { request, step }) => {
    step.changed();
    await sleep(ms, request);
    return message;
  });
}

export const RESET: Behaviour = {
  answer(_, step) {
    throw ruleError(step, 'reset', 'the connection is reset');
  },
};

export const HANG: Behaviour = {
  async answer(request) {
    // Reading the body records it, and lets the client's FIN behind it be seen.
    if (request.head.get('expect') === undefined) while ((await request.body.read()) !== null);
    request.exchange.waitFor('rule');
    throw await new Promise<Error>((resolve) => watchClient(request, resolve));
  },
};

export function cutOff({ afterBytes }: ActionOf<'cut-off'>): Behaviour {
  return {
    respond(response, _, step) {
      const { head, body } = response;
      if (body === NO_BODY || (head.contentLength >= 0 && head.contentLength <= afterBytes)) return response;
      step.changed('response');
      async function* pieces(): AsyncGenerator<BodyPiece> {
        let left = afterBytes;
        for await (const piece of piecesOf(body)) {
          if (piece.data.length > left) {
            if (left > 0) yield slicePiece(piece, 0, piece.data.byteOffset - piece.wire.byteOffset + left);
            throw ruleError(step, 'closed', `the body is cut off after ${afterBytes} bytes`, 'response body');
          }
          left -= piece.data.length;
          yield piece;
        }
      }
      return { head, body: bodyOfPieces(pieces(), () => body.cancel()) };
    },
  };
}

/** Bytes go out in slices of about this much time. */
const SLICE_MS = 20;

/** One direction of a slow link. Every body that crosses it takes its turn. */
class SlowLink {
  readonly #bytesPerMs: number;
  #freeAt = 0;

  constructor(kbps: number) {
    this.#bytesPerMs = kbps / 8;
  }

  carry(body: RawBody, request: RecordedRequest): RawBody {
    return body === NO_BODY ? body : bodyOfPieces(this.#paced(body, request), () => body.cancel());
  }

  async *#paced(body: RawBody, request: RecordedRequest): AsyncGenerator<BodyPiece> {
    const sliceBytes = Math.ceil(this.#bytesPerMs * SLICE_MS);
    for await (const piece of piecesOf(body)) {
      if (piece.wire.length === 0) yield piece;
      for (let at = 0; at < piece.wire.length; at += sliceBytes) {
        const slice = slicePiece(piece, at, at + sliceBytes);
        const now = performance.now();
        // A timer that fires late is made up for, so that the rate holds.
        this.#freeAt = (now - this.#freeAt > SLICE_MS ? now : this.#freeAt) + slice.wire.length / this.#bytesPerMs;
        if (this.#freeAt > now) await sleep(this.#freeAt - now, request);
        yield slice;
      }
    }
  }
}

export function throttle(action: ActionOf<'throttle'>): Behaviour {
  const preset = action.preset && BANDWIDTH_PRESETS[action.preset];
  const [down, up] = [action.downKbps ?? preset?.downKbps, action.upKbps ?? preset?.upKbps].map((kbps) =>
    kbps === undefined ? undefined : new SlowLink(kbps),
  );
  return {
    async wrap(request, next, step) {
      step.changed();
      if (preset !== undefined) await sleep(preset.latencyMs, request);
      const response = await next.roundTrip({ ...request, body: up?.carry(request.body, request) ?? request.body });
      return { ...response, body: down?.carry(response.body, request) ?? response.body };
    },
  };
}
