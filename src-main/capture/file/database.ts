import { pathToFileURL } from 'node:url';
import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';

export type SqlValue = string | number | null | Uint8Array;

const MAX_STATEMENTS = 200;

/** SQLite's primary result codes that are told apart here. */
export const SQLITE = { busy: 5, readOnly: 8, io: 10, corrupt: 11, full: 13, cannotOpen: 14, notDatabase: 26 } as const;

/** The driver leaves the code off the errors of `all`, so there it is told by SQLite's text for it. */
const CODE_TEXTS: Readonly<Record<string, number>> = {
  'database is locked': SQLITE.busy,
  'attempt to write a readonly database': SQLITE.readOnly,
  'disk I/O error': SQLITE.io,
  'database disk image is malformed': SQLITE.corrupt,
  'database or disk is full': SQLITE.full,
  'unable to open database file': SQLITE.cannotOpen,
  'file is not a database': SQLITE.notDatabase,
};

export function sqliteCode(error: unknown): number | undefined {
  const { errcode, message = '' } = Object(error) as { errcode?: number; message?: string };
  return CODE_TEXTS[message] ?? (errcode === undefined ? undefined : errcode & 0xff);
}

/** A path with SQLite's parameters. A Windows share's server goes into the URI's path, as SQLite takes no host. */
export function fileUri(path: string, parameters: string): string {
  const { host, pathname } = pathToFileURL(path);
  return `file://${host && `//${host}`}${pathname}?${parameters}`;
}

interface OpenOptions {
  readonly readOnly: boolean;
  /** How many milliseconds to wait for a lock. */
  readonly timeout: number;
  /** A file in WAL mode then opens only if nobody else has it open. */
  readonly exclusive?: boolean;
}

interface Connection {
  readonly driver: DatabaseSyncInstance;
  readonly statements: Map<string, StatementSyncInstance>;
}

const idle = { reading: [] as Connection[], writing: [] as Connection[] };

function connect(readOnly: boolean): Connection {
  const driver = new DatabaseSync(':memory:', { readOnly, returnArrays: true });
  driver.exec('PRAGMA trusted_schema = OFF');
  return { driver, statements: new Map() };
}

/**
 * An SQLite file, under the schema name `file`. Rows are arrays, and no statement is ever left running.
 *
 * The driver keeps a closed connection's file open and locked until its statements have been garbage-collected. So a
 * file is attached to a connection that has none of its own, which lets go of it at once and can be used again.
 */
export class Database {
  readonly #idle: Connection[];
  #connection: Connection | undefined;

  constructor(location: string, { readOnly, timeout, exclusive = false }: OpenOptions) {
    this.#idle = readOnly ? idle.reading : idle.writing;
    const connection = this.#idle.pop() ?? connect(readOnly);
    this.#connection = connection;
    try {
      this.exec(`PRAGMA busy_timeout = ${timeout}; PRAGMA locking_mode = ${exclusive ? 'EXCLUSIVE' : 'NORMAL'}`);
      this.run('ATTACH ? AS file', location);
    } catch (error) {
      this.#idle.push(connection);
      throw error;
    }
  }

  prepared(sql: string): StatementSyncInstance {
    const { driver, statements } = this.#open;
    let statement = statements.get(sql);
    if (statement === undefined) {
      if (statements.size >= MAX_STATEMENTS) statements.clear();
      statement = driver.prepare(sql);
      statements.set(sql, statement);
    }
    return statement;
  }

  exec(sql: string): void {
    this.#open.driver.exec(sql);
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.prepared(sql).run(...values).changes;
  }

  all<Row extends unknown[]>(sql: string, ...values: SqlValue[]): Row[] {
    return this.prepared(sql).all(...values);
  }

  row<Row extends unknown[]>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** The first column of the first row, or 0. */
  number(sql: string, ...values: SqlValue[]): number {
    return this.row<[number | null]>(sql, ...values)?.[0] ?? 0;
  }

  /** `expression` for each row of `from`. For many small values this is ten times faster than `all`. */
  list<Value = number>(expression: string, from: string, ...values: SqlValue[]): Value[] {
    return JSON.parse(
      this.row<[string]>(`SELECT json_group_array(${expression}) FROM ${from}`, ...values)?.[0] ?? '[]',
    );
  }

  transaction<Result>(work: () => Result): Result {
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.#open.driver.isTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    const connection = this.#connection;
    if (connection === undefined) return;
    this.#connection = undefined;
    connection.driver.exec(connection.driver.isTransaction ? 'ROLLBACK; DETACH file' : 'DETACH file');
    this.#idle.push(connection);
  }

  get #open(): Connection {
    if (this.#connection === undefined) throw new Error('the capture is closed');
    return this.#connection;
  }
}
