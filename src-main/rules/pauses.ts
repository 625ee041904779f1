import type { Side } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import type { Decision, Pause, PausedMessage } from '../../src-shared/ipc/rule-calls.ts';
import type { RecordedRequest } from '../capture/recording.ts';
import { ruleError, type Step } from './step.ts';
import { watchClient } from './waiting.ts';

/** Each holds its body in memory. */
const MAX_PAUSES = 200;

interface Waiting {
  readonly pause: Pause;
  readonly message: PausedMessage;
  decide(decision: Decision): Promise<void>;
}

/** The exchanges that are waiting at breakpoints. */
export class Pauses {
  readonly #waiting = new Map<number, Waiting>();
  readonly #onChange: (pauses: readonly Pause[]) => void;
  #lastId = 0;

  constructor(onChange: (pauses: readonly Pause[]) => void) {
    this.#onChange = onChange;
  }

  list(): Pause[] {
    return [...this.#waiting.values()].map(({ pause }) => pause);
  }

  message(id: number): PausedMessage {
    return this.#find(id).message;
  }

  decide(id: number, decision: Decision): Promise<void> {
    return this.#find(id).decide(decision);
  }

  /**
   * Waits for the user, and resolves with what `apply` makes of the decision. If that throws, the user is told and the
   * pause goes on. It rejects on an abort, and when the client leaves.
   */
  hold<Result>(
    request: RecordedRequest,
    step: Step,
    message: PausedMessage,
    apply: (decision: Exclude<Decision, { kind: 'abort' }>) => Promise<Result>,
  ): Promise<Result> {
    if (this.#waiting.size >= MAX_PAUSES) {
      step.note(`not paused, because ${MAX_PAUSES} exchanges already are`);
      return apply({ kind: 'continue' });
    }
    const id = ++this.#lastId;
    const side: Side = message.side;
    const { exchange, head, url } = request;
    const pause = {
      id,
      exchangeId: exchange.id,
      side,
      method: head.method,
      url: fieldText(url),
      rule: step.rule,
      since: Date.now(),
    };
    let stopWatching = () => {};
    return new Promise<Result>((resolve, reject) => {
      const decide = async (decision: Decision) => {
        if (decision.kind !== 'abort') resolve(await apply(decision));
        else {
          step.changed();
          reject(ruleError(step, 'reset', 'aborted at the breakpoint'));
        }
      };
      this.#waiting.set(id, { pause, message, decide });
      exchange.waitFor('breakpoint');
      this.#onChange(this.list());
      stopWatching = watchClient(request, reject);
    }).finally(() => {
      stopWatching();
      this.#waiting.delete(id);
      exchange.waitFor('rule');
      this.#onChange(this.list());
    });
  }

  #find(id: number): Waiting {
    const waiting = this.#waiting.get(id);
    if (waiting === undefined) throw new Error('this exchange is no longer paused');
    return waiting;
  }
}
