// A replay with no window and no port, which works also while another program is writing the capture.
import { DEFAULT_OPTIONS } from '../../src-shared/draft.ts';
import { errorCode, messageOf } from '../../src-shared/failure.ts';
import { type CaptureReader, withReader } from '../capture/capture-reader.ts';
import { CaptureWriter } from '../capture/capture-writer.ts';
import type { Recorder, SessionRecording } from '../capture/recording.ts';
import type { NetworkOverrides } from '../devices/network-overrides.ts';
import { unrecorded } from '../proxy/unrecorded.ts';
import { editedContent } from '../replay/edited-content.ts';
import { uneditedRequest } from '../replay/exchange-draft.ts';
import { type FlagEdits, withFlagEdits } from '../replay/flag-edits.ts';
import { ReplayJar } from '../replay/replay-jar.ts';
import { closureOf, ReplaySession } from '../replay/replay-session.ts';
import { prepare, type Sending, type Sent, send } from '../replay/send.ts';
import { openDeviceFeature } from './device-feature.ts';

export interface FileReplay extends Pick<Sending, 'cancelled' | 'onHops' | 'onResponse'> {
  readonly path: string;
  readonly id: number;
  readonly edits: FlagEdits;
  readonly followRedirects: boolean;
  readonly dataDir: string;
  readonly network: NetworkOverrides;
  onNote(note: string): void;
}

function nothing(): void {}

const NO_SESSION: SessionRecording = {
  id: 0,
  update: nothing,
  setState: nothing,
  log: nothing,
  close: nothing,
  beginExchange: () => unrecorded(NO_SESSION, nothing),
};

/** `notAdded` says why the replay is not in the file, where it is not. */
export function replayInFile(replay: FileReplay): Promise<Sent & { notAdded: string | undefined }> {
  const { path, id, edits, followRedirects, dataDir, network } = replay;
  return withWriter(path, async (reader, recorder) => {
    const { request, stored, notes } = await uneditedRequest({ reader }, id);
    const draft = {
      request: withFlagEdits(request, edits),
      raw: null,
      options: { ...DEFAULT_OPTIONS, followRedirects },
    };
    const content = await editedContent(draft.request, stored);
    const prepared = await prepare(draft, { stored, content, parentId: () => id });
    for (const note of notes) replay.onNote(note);
    const devices = await openDeviceFeature({
      options: { dataDir, network, interactive: false },
      push: nothing,
      call: (name) => Promise.reject(new Error(`${name} needs the proxy`)),
    });
    const session = new ReplaySession({ recorder, routes: devices.policy });
    const sent = await send(prepared, { ...replay, session, jar: new ReplayJar() });
    session.close(closureOf(replay.cancelled));
    await devices.close();
    return sent;
  });
}

async function withWriter(path: string, work: (reader: CaptureReader, recorder: Recorder) => Promise<Sent>) {
  // A writer would make a file that is missing.
  withReader(path, nothing);
  let refusal: string | undefined;
  const writer = await CaptureWriter.open(path).catch((error: unknown) => {
    refusal = errorCode(error) === 'CAPTURE_BUSY' ? `${path} has another writer` : messageOf(error);
  });
  try {
    const sent = await withReader(path, (reader) =>
      work(reader, writer?.recorder ?? { openSession: () => NO_SESSION }),
    );
    await writer?.flush();
    return { ...sent, notAdded: refusal ?? writer?.journal.fault };
  } finally {
    await writer?.close();
  }
}
