// The capture file's tables. docs/capture-format.md describes them for other programs.

/** "RTCP" */
export const APPLICATION_ID = 0x52544350;

/** Step N takes a file from version N to N + 1. A released step is never edited: add another. */
export const MIGRATIONS: readonly string[] = [
  `CREATE TABLE file.capture (last_session_id INTEGER NOT NULL, last_exchange_id INTEGER NOT NULL, written_at REAL NOT NULL);
  INSERT INTO capture VALUES (0, 0, 0);

  CREATE TABLE file.sessions (
    id INTEGER PRIMARY KEY, source TEXT NOT NULL, client_address TEXT NOT NULL, client_port INTEGER NOT NULL,
    client_name TEXT NOT NULL, destination TEXT, protocol TEXT, state TEXT NOT NULL, waiting_for TEXT NOT NULL,
    waiting_since REAL NOT NULL, opened_at REAL NOT NULL, closed_at REAL, exchange_count INTEGER NOT NULL,
    closed_by TEXT, close_reason TEXT, extras TEXT
  );
  CREATE INDEX file.open_sessions ON sessions (id) WHERE closed_at IS NULL;

  CREATE TABLE file.session_log (session_id INTEGER NOT NULL, at REAL NOT NULL, text TEXT NOT NULL);
  CREATE INDEX file.log_by_session ON session_log (session_id, at);

  CREATE TABLE file.exchanges (
    id INTEGER PRIMARY KEY, session_id INTEGER NOT NULL, parent_id INTEGER, method TEXT NOT NULL, host TEXT NOT NULL,
    url TEXT NOT NULL, http_version TEXT NOT NULL, started_at REAL NOT NULL, status INTEGER NOT NULL, content_type TEXT,
    request_size INTEGER NOT NULL, response_size INTEGER NOT NULL, duration_ms REAL, origin_address TEXT,
    pinned INTEGER NOT NULL DEFAULT 0, comment TEXT NOT NULL DEFAULT '', extras TEXT,
    timings BLOB NOT NULL, slots BLOB NOT NULL
  );
  CREATE INDEX file.exchanges_by_kind ON exchanges (host, method, status);
  CREATE INDEX file.exchanges_by_session ON exchanges (session_id, started_at);
  CREATE INDEX file.open_exchanges ON exchanges (session_id) WHERE duration_ms IS NULL;
  CREATE INDEX file.pinned_exchanges ON exchanges (id) WHERE pinned;
  CREATE INDEX file.replays ON exchanges (parent_id) WHERE parent_id IS NOT NULL;

  CREATE TABLE file.pieces (
    exchange_id INTEGER NOT NULL, slot INTEGER NOT NULL, wire_offset INTEGER NOT NULL, data_offset INTEGER NOT NULL,
    arrivals BLOB NOT NULL, bytes BLOB NOT NULL
  );
  CREATE INDEX file.pieces_in_order ON pieces (exchange_id, slot, wire_offset, data_offset);

  CREATE TABLE file.messages (
    exchange_id INTEGER NOT NULL, position INTEGER NOT NULL, sender TEXT NOT NULL, kind TEXT NOT NULL, at REAL NOT NULL,
    injected INTEGER NOT NULL, note TEXT, data BLOB NOT NULL
  );
  CREATE INDEX file.messages_in_order ON messages (exchange_id, position);

  CREATE TABLE file.removed (kind TEXT NOT NULL, first_id INTEGER NOT NULL, last_id INTEGER NOT NULL, undoable INTEGER NOT NULL);`,
];

export const FORMAT_VERSION = MIGRATIONS.length;
