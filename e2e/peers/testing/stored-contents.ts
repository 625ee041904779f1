import { createHash } from 'node:crypto';
import { withReader } from '../../../src-main/capture/capture-reader.ts';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** Everything that can be read from a small capture, as JSON, with digests for the bodies. */
export function captureContents(path) {
  return withReader(path, (reader) => ({
    sessions: [...reader.sessions()],
    log: reader.db.all('SELECT session_id, at, text FROM session_log'),
    exchanges: reader.contents(reader.db.list('id', 'exchanges').sort((a, b) => a - b)).map(({ exchange }) => ({
      ...exchange,
      bodies: Object.keys(exchange.slots).map((slot) => ({
        slot,
        wire: sha256(reader.readBody(exchange.id, slot, { framing: true })),
        data: sha256(reader.readBody(exchange.id, slot)),
        arrivals: [...reader.arrivals(exchange.id, slot)],
      })),
      messages: [...reader.messages(exchange.id)].map((each) => ({ ...each, data: sha256(each.data) })),
    })),
  }));
}
