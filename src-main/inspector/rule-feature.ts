import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { ruleCalls } from '../../src-shared/ipc/rule-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import type { RulePolicy } from '../proxy/policy.ts';
import { ruleFromExchange } from '../rules/exchange-rule.ts';
import { Pauses } from '../rules/pauses.ts';
import { RuleBook } from '../rules/rule-book.ts';
import { writeRuleFile } from '../rules/rule-file.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface RuleFeature {
  readonly handlers: Handlers<typeof ruleCalls>;
  readonly policy: RulePolicy;
  close(): Promise<void>;
}

export async function openRuleFeature(
  { options, push }: FeatureContext,
  captures: CaptureFeature,
): Promise<RuleFeature> {
  const pauses = new Pauses((list) => push('pauses.list', list));
  const book = new RuleBook({
    dataDir: options.dataDir,
    interactive: options.interactive,
    path: options.rulesPath,
    scripts: options.scripts ?? [],
    pauses,
    onChange: (state) => push('rules.state', state),
    onHits: (hits) => push('rules.hits', hits),
  });
  return {
    policy: book.ruleSet,
    handlers: {
      'rules.state': () => book.state(),
      'rules.set': ({ rules }) => book.set(rules),
      'rules.import': ({ path }) => book.import(path),
      'rules.export': ({ path }) => writeRuleFile(path, book.ruleSet.rules),
      'rules.chooseScript': ({ path }) => book.chooseScript(path),
      async 'rules.fromExchange'({ id }) {
        await captures.flush();
        return withReader(captures.path, (reader) => ruleFromExchange(reader, id));
      },
      'pauses.list': () => pauses.list(),
      'pauses.message': ({ id }) => pauses.message(id),
      'pauses.decide': ({ id, decision }) => pauses.decide(id, decision),
    },
    close: async () => book.close(),
  };
}
