import type { MessageFilter } from '../../src-shared/ipc/content-calls.ts';
import { withReader } from '../capture/capture-reader.ts';
import { notify, serveCalls } from '../threads/serve-calls.ts';
import { filterMessages } from './message-filter.ts';
import { openBodies } from './open-body/open-bodies.ts';

const calls = {
  ...openBodies(notify),

  filterMessages(args: { capturePath: string; exchangeId: number; filter: MessageFilter; from: number }) {
    const { capturePath, exchangeId, filter, from } = args;
    return withReader(capturePath, (reader) => filterMessages(reader.messages(exchangeId, from), filter, from));
  },
};

export type ContentCalls = typeof calls;

serveCalls(calls);
