// Each exporter has its own way to name the connection of an entry.
import type { SessionDetails } from '../../../src-shared/session.ts';
import type { ImportItem } from '../import-item.ts';
import type { HarEntry } from './har-schema.ts';

/** Fiddler's `connection` is "ClientPort:50123;EgressPort:50124", and a session is the client's side of that. */
function clientPortOf({ _clientPort, connection = '' }: HarEntry): number {
  return Math.trunc(_clientPort ?? Number(/^ClientPort:(\d{1,5})\b/.exec(connection)?.[1] ?? 0));
}

/** Firefox and newer versions of Chrome give the origin's port as `connection`, which tells no two hosts apart. */
function sessionKeyOf(entry: HarEntry, destination: string | null): string {
  const { _roundtrip, _connectionId, connection = '', _socket, pageref, _clientAddress } = entry;
  if (_roundtrip !== undefined) return `session ${_roundtrip.sessionId}`;
  const id = _connectionId || (connection.startsWith('ClientPort:') ? '' : connection);
  if (id && id !== '0' && id !== '-1' && !destination?.endsWith(`:${id}`)) return `connection ${id}`;
  if (Number(_socket) > 0) return `socket ${_socket} ${pageref}`;
  const port = clientPortOf(entry);
  return port > 0 ? `client ${_clientAddress} ${port}` : `origin ${destination} ${id}`;
}

/** `implied` is what holds where the entry does not say. */
export function sessionOf(
  entry: HarEntry,
  implied: Pick<SessionDetails, 'clientName' | 'destination' | 'protocol'>,
): Pick<ImportItem, 'sessionKey' | 'session'> {
  return {
    sessionKey: sessionKeyOf(entry, implied.destination),
    session: entry._session ?? {
      ...implied,
      clientName: entry._clientName || implied.clientName,
      clientAddress: entry._clientAddress ?? '',
      clientPort: clientPortOf(entry),
    },
  };
}
