import { DatabaseSync, type DatabaseSyncInstance, type StatementSyncInstance } from '@photostructure/sqlite';

export type SqlValue = string | number | null | Uint8Array;

const MAX_STATEMENTS = 200;

/** SQLite's primary result codes that are told apart here. */
export const SQLITE = { busy: 5, readOnly: 8, io: 10, corrupt: 11, full: 13, cannotOpen: 14, notDatabase: 26 } as const;

export function sqliteCode(error: unknown): number | undefined {
  const { errcode, sqliteCode } = Object(error) as { errcode?: number; sqliteCode?: number };
  const code = errcode ?? sqliteCode;
  return code === undefined ? undefined : code & 0xff;
}

/** A connection with its prepared statements. Rows are arrays, and no statement is ever left running. */
export class Database {
  readonly #connection: DatabaseSyncInstance;
  readonly #statements = new Map<string, StatementSyncInstance>();

  constructor(location: string, options: { readOnly: boolean; timeout: number }) {
    this.#connection = new DatabaseSync(location, { ...options, returnArrays: true });
    this.#connection.exec('PRAGMA trusted_schema = OFF');
  }

  prepared(sql: string): StatementSyncInstance {
    let statement = this.#statements.get(sql);
    if (statement === undefined) {
      if (this.#statements.size >= MAX_STATEMENTS) this.#statements.clear();
      statement = this.#connection.prepare(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }

  exec(sql: string): void {
    this.#connection.exec(sql);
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
      if (this.#connection.isTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    this.#statements.clear();
    if (this.#connection.isOpen) this.#connection.close();
  }
}
