// From rows to the model.
import type { ExchangeSummary, InterimResponse, Page, Slot } from '../../../src-shared/exchange.ts';
import type { Failure } from '../../../src-shared/failure.ts';
import type { Field } from '../../../src-shared/field.ts';
import type { Session, SessionClosure, SessionDetails } from '../../../src-shared/session.ts';
import { roundMs, unpackTimings } from './packing.ts';

/** What few exchanges have, as JSON in the column `extras`. */
export interface ExchangeExtras {
  failure?: Failure;
  trailers?: { [S in Slot]?: readonly Field[] };
  interims?: InterimResponse[];
  notes?: string[];
  rules?: string[];
  messageCount?: number;
  rebuilt?: boolean;
  page?: Page;
}

export type SessionExtras = Partial<Pick<SessionDetails, 'clientTls' | 'originTls' | 'failure'>>;

export const SUMMARY_COLUMNS = `id, session_id, parent_id, method, host, url, http_version, started_at, status,
  content_type, request_size, response_size, duration_ms, pinned, comment, extras, timings`;

export type SummaryRow = [
  id: number,
  sessionId: number,
  parentId: number | null,
  method: string,
  host: string,
  url: string,
  httpVersion: string,
  startedAt: number,
  status: number,
  contentType: string | null,
  requestSize: number,
  responseSize: number,
  durationMs: number | null,
  pinned: number,
  comment: string,
  extras: string | null,
  timings: Uint8Array,
];

export function extrasOf(json: string | null): ExchangeExtras {
  return json === null ? {} : JSON.parse(json);
}

export function summaryOf(row: readonly [...SummaryRow, ...unknown[]], extras = extrasOf(row[15])): ExchangeSummary {
  return {
    id: row[0],
    sessionId: row[1],
    parentId: row[2],
    method: row[3],
    host: row[4],
    url: row[5],
    httpVersion: row[6],
    startedAt: roundMs(row[7]),
    status: row[8] === 0 ? null : row[8],
    contentType: row[9],
    requestSize: row[10],
    responseSize: row[11],
    durationMs: row[12] === null ? null : roundMs(row[12]),
    pinned: row[13] !== 0,
    comment: row[14],
    timings: unpackTimings(row[16]),
    failure: extras.failure ?? null,
    requestTrailers: extras.trailers?.request ?? [],
    responseTrailers: extras.trailers?.response ?? [],
    messageCount: extras.messageCount ?? 0,
    rules: extras.rules ?? [],
  };
}

export const SESSION_COLUMNS = `id, source, client_address, client_port, client_name, destination, protocol, state,
  waiting_for, waiting_since, opened_at, closed_at, exchange_count, closed_by, close_reason, extras`;

export type SessionRow = [
  id: number,
  source: Session['source'],
  clientAddress: string,
  clientPort: number,
  clientName: string,
  destination: string | null,
  protocol: Session['protocol'],
  state: Session['state'],
  waitingFor: Session['waitingFor'],
  waitingSince: number,
  openedAt: number,
  closedAt: number | null,
  exchangeCount: number,
  closedBy: SessionClosure['by'] | null,
  closeReason: string | null,
  extras: string | null,
];

export function sessionOf(row: SessionRow): Session {
  const extras: SessionExtras = row[15] === null ? {} : JSON.parse(row[15]);
  return {
    id: row[0],
    source: row[1],
    clientAddress: row[2],
    clientPort: row[3],
    clientName: row[4],
    destination: row[5],
    protocol: row[6],
    state: row[7],
    waitingFor: row[8],
    waitingSince: roundMs(row[9]),
    openedAt: roundMs(row[10]),
    closedAt: row[11] === null ? null : roundMs(row[11]),
    exchangeCount: row[12],
    closure: row[13] === null ? null : { by: row[13], reason: row[14] ?? '' },
    clientTls: extras.clientTls ?? null,
    originTls: extras.originTls ?? null,
    failure: extras.failure ?? null,
  };
}

/** The highest ids ever given out in a capture. */
export interface LastIds {
  readonly session: number;
  readonly exchange: number;
}

export const NO_IDS: LastIds = { session: 0, exchange: 0 };
