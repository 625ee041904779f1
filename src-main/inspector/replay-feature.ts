import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { replayCalls } from '../../src-shared/ipc/replay-calls.ts';
import type { RoutePolicy } from '../proxy/policy.ts';
import { DraftStore } from '../replay/draft-store.ts';
import { Replayer } from '../replay/replayer.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface ReplayFeature {
  readonly handlers: Handlers<typeof replayCalls>;
  close(): Promise<void>;
}

export async function openReplayFeature(
  { options, push }: FeatureContext,
  captures: CaptureFeature,
  routes: RoutePolicy,
): Promise<ReplayFeature> {
  const replayer = new Replayer({ recorder: captures.recorder, routes }, captures, push);
  const drafts = new DraftStore(options.dataDir);
  return {
    handlers: {
      'replay.draft': ({ exchangeId }) => replayer.draft(exchangeId),
      'replay.raw': ({ draft }) => replayer.raw(draft),
      'replay.send': ({ id, draft }) => replayer.send(id, draft),
      'replay.repeat': ({ id, draft, count, concurrency }) => replayer.repeat(id, draft, count, concurrency),
      'replay.inOrder': ({ id, exchangeIds, options }) => replayer.inOrder(id, exchangeIds, options),
      'replay.cancel': ({ id }) => replayer.cancel(id),
      'replay.closeSession': ({ id }) => replayer.closeSession(id),
      'replay.cookies': ({ url }) => replayer.jar.pairsFor(url),
      'replay.clearCookies': () => replayer.jar.clear(),
      'replay.tabs': () => drafts.read(),
      'replay.saveTabs': ({ order, activeId, changed }) => drafts.update(order, activeId, changed),
    },
    async close() {
      await replayer.close();
      drafts.flush();
    },
  };
}
