import { notify, serveCalls } from '../threads/serve-calls.ts';
import { openBodies } from './open-body/open-bodies.ts';

const calls = openBodies(notify);

export type ContentCalls = typeof calls;

serveCalls(calls);
