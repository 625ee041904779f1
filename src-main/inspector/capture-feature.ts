import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { CaptureStatus, captureCalls } from '../../src-shared/ipc/capture-calls.ts';
import { CaptureShelf } from '../capture/capture-shelf.ts';
import type { CaptureWriter } from '../capture/capture-writer.ts';
import { CurrentCapture } from '../capture/current-capture.ts';
import type { FeatureContext } from './feature.ts';

/** `path` changes when another capture is opened, so read it for each job. */
export interface CaptureFeature extends Pick<CaptureWriter, 'recorder' | 'path' | 'flush' | 'beginImport' | 'merge'> {
  readonly handlers: Handlers<typeof captureCalls>;
  status(): CaptureStatus;
  /** Sets the one listener for each recorded exchange as it ends. It runs on the forwarding thread, and must not throw. */
  onFinished(listener: (summary: ExchangeSummary) => void): void;
  readonly rescue: CurrentCapture['rescue'];
  close(): Promise<void>;
}

function handlersOf(current: CurrentCapture): Handlers<typeof captureCalls> {
  const { writer, browser } = current;

  /** An id can be known, as a replay's is, before its batch has been stored. */
  async function stored<Row>(read: () => Promise<Row | null>): Promise<Row | null> {
    return (await read()) ?? writer.flush().then(read);
  }

  return {
    'capture.status': () => current.status(),
    'capture.setPaused': ({ paused }) => current.setPaused(paused),
    'capture.new': () => current.open(),
    'capture.open': ({ path }) => current.open(path),
    'capture.saveAs': ({ path }) => current.saveAs(path),
    'capture.setSizeLimit': ({ bytes }) => current.setSizeLimit(bytes),
    'capture.clear': () => current.remove('all'),
    'capture.undo': () => current.undo(),
    'capture.filterValues': () => browser.ask('filterValues', undefined),

    'view.set': (query) => browser.watch().then(() => browser.ask('setView', query)),
    'view.page': (query) => browser.ask('page', query),
    'view.ids': (range) => browser.ask('ids', range),
    'view.stop': ({ view }) => browser.ask('stopView', view),
    'view.close': ({ view }) => browser.ask('closeView', view),

    'exchange.get': ({ id }) => stored(() => browser.ask('exchange', id)),
    'exchange.summaries': ({ ids }) => browser.ask('summaries', ids),
    'exchange.replays': ({ id }) => browser.ask('replays', id),
    'exchange.messages': (page) => browser.ask('messages', page),
    'exchange.pin': ({ ids, pinned }) => writer.pin(ids, pinned).then(() => browser.annotated(ids)),
    'exchange.comment': ({ id, comment }) => writer.comment(id, comment).then(() => browser.annotated([id])),
    'exchange.delete': ({ ids }) => current.remove(ids),

    'session.get': ({ id }) => stored(() => browser.ask('session', id)),
    'session.lanes': (query) => browser.watch().then(() => browser.ask('lanes', query)),
    'session.stalls': () => browser.ask('stalls', undefined),
    'session.log': (page) => browser.ask('log', page),
    'session.dump': () => writer.flush().then(() => browser.ask('dump', undefined)),
  };
}

export async function openCaptureFeature({ options, push }: FeatureContext): Promise<CaptureFeature> {
  const current = await CurrentCapture.open(
    options.capturePath,
    new CaptureShelf(options.dataDir, options.interactive),
    {
      status: (status) => push('capture.status', status),
      events: (batch) => push('capture.events', batch),
      view: (state) => push('view.changed', state),
    },
  );
  const { writer } = current;
  return {
    handlers: handlersOf(current),
    recorder: writer.recorder,
    get path() {
      return writer.path;
    },
    status: () => current.status(),
    flush: () => writer.flush(),
    beginImport: () => writer.beginImport(),
    merge: (path, copying) => writer.merge(path, copying),
    onFinished(listener) {
      writer.journal.onFinished = listener;
    },
    rescue: () => current.rescue(),
    close: () => current.close(),
  };
}
