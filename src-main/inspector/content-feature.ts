import type { ProtoFiles } from '../../src-shared/content.ts';
import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { contentCalls } from '../../src-shared/ipc/content-calls.ts';
import type { ContentCalls } from '../content/content-thread.ts';
import threadPath from '../content/content-thread.ts?modulePath';
import { protoFileList } from '../content/protobuf/proto-file-list.ts';
import { Thread } from '../threads/thread.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface ContentFeature {
  readonly handlers: Handlers<typeof contentCalls>;
  close(): Promise<void>;
}

/** The decoding thread starts when the first body is opened, so a capture with no window never has one. */
export async function openContentFeature(
  { options: { dataDir }, push }: Pick<FeatureContext, 'options' | 'push'>,
  captures: Pick<CaptureFeature, 'path'>,
): Promise<ContentFeature> {
  const thread = new Thread<ContentCalls, number>(threadPath);
  thread.onNotice = (body) => push('content.changed', body);
  const list = protoFileList(dataDir);
  const saves = new Map<string, { readonly cancel: AbortController; readonly done: Promise<unknown> }>();
  let schemasLoaded: Promise<unknown> | undefined;
  let lastBody = 0;
  let hasRead = false;

  async function loadProtoFiles(change: (paths: string[]) => string[], required: string[] = []): Promise<ProtoFiles> {
    const before = list.read()?.paths ?? [];
    const paths = [...new Set(change(before))];
    const report = await thread.call('useProtoFiles', { paths, required });
    if (paths.length !== before.length) list.write({ paths });
    return report;
  }

  const handlers: ContentFeature['handlers'] = {
    async 'content.open'(args) {
      // A list that cannot be read is reported where it is managed. Bodies are then read with no schema.
      schemasLoaded ??= loadProtoFiles((paths) => paths).catch(() => {});
      await schemasLoaded;
      const body = ++lastBody;
      hasRead = true;
      await thread.call('open', { ...args, body, capturePath: captures.path, folder: dataDir });
      return body;
    },
    'content.close': (args) => thread.call('close', args),
    'content.describe': (args) => thread.call('describe', args),
    'content.read': (args) => thread.call('read', args),
    'content.search': (args) => thread.call('search', args),
    'content.filterMessages'(args) {
      hasRead = true;
      return thread.call('filterMessages', { ...args, capturePath: captures.path });
    },
    'content.jsonMembers': (args) => thread.call('jsonMembers', args),
    'content.entries': (args) => thread.call('entries', args),
    'content.wirePieces': (args) => thread.call('wirePieces', args),
    'content.digest': (args) => thread.call('digest', args),
    'content.save'(args) {
      if (saves.has(args.path)) throw new Error(`a body is already being saved to ${args.path}`);
      const cancel = new AbortController();
      const done = thread.call('save', args, { signal: cancel.signal }).finally(() => saves.delete(args.path));
      saves.set(args.path, { cancel, done });
      return done;
    },
    'content.cancelSave': ({ path }) => saves.get(path)?.cancel.abort(),
    'content.protoFiles': () => loadProtoFiles((paths) => paths),
    'content.addProtoFiles': ({ paths: added }) => loadProtoFiles((paths) => [...paths, ...added], added),
    'content.removeProtoFile': ({ path }) => loadProtoFiles((paths) => paths.filter((other) => other !== path)),
  };

  return {
    handlers,
    async close() {
      for (const { cancel } of saves.values()) cancel.abort();
      await Promise.allSettled([...saves.values()].map(({ done }) => done));
      // The capture can only be folded into one file once its readers have closed.
      if (hasRead) await thread.call('closeAll', undefined).catch(() => {});
      await thread.stop();
    },
  };
}
