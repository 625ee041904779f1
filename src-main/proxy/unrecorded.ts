import type { ExchangeRecording, SessionRecording } from '../capture/recording.ts';

function nothing(): undefined {}

/** Stands in for the recording of an exchange with a host that the user has excluded. Only the waits show. */
export function unrecorded(session: SessionRecording, waitFor: ExchangeRecording['waitFor']): ExchangeRecording {
  return {
    id: 0,
    session,
    waitFor,
    mark: nothing,
    connected: nothing,
    note: nothing,
    head: nothing,
    interim: nothing,
    body: nothing,
    end: nothing,
    reopen: nothing,
    message: nothing,
    changedBy: nothing,
    backlog: nothing,
    finish: nothing,
  };
}
