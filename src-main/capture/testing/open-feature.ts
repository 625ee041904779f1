import { expect, onTestFinished } from 'vitest';
import { tempDir } from '../../../e2e/support/cleanup.ts';
import { captureCalls } from '../../../src-shared/ipc/capture-calls.ts';
import { openCaptureFeature } from '../../inspector/capture-feature.ts';
import { CLIENT } from './temp-capture.ts';

/** The capture feature as the window sees it, with one open session. */
export async function openFeature({ dataDir = tempDir(), capturePath = undefined, onPush = undefined } = {}) {
  const pushes = [];
  const push = (name, payload) => {
    pushes.push({ name, payload });
    onPush?.(name, payload);
  };
  const feature = await openCaptureFeature({ options: { dataDir, capturePath, interactive: true }, push });
  onTestFinished(() => feature.close());
  const call = async (name, args) => feature.handlers[name](captureCalls[name].args.parse(args));
  const session = feature.recorder.openSession(CLIENT);
  await feature.flush();
  return {
    feature,
    dataDir,
    call,
    session,
    pushed: (name) => pushes.filter((each) => each.name === name).map((each) => each.payload),
    setView: (query = {}) => call('view.set', { view: 'main', ...query }),
    /** Polls the ids of the view. */
    rows: () => expect.poll(() => call('view.ids', { view: 'main' })),
  };
}
