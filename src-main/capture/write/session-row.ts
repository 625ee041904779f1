import type { Session } from '../../../src-shared/session.ts';
import type { SessionExtras } from '../file/rows.ts';
import { type BatchBuilder, ROW } from './batch.ts';

export type SessionRecord = { -readonly [Key in keyof Session]: Session[Key] };

export function newSession(
  client: Pick<Session, 'source' | 'clientAddress' | 'clientPort' | 'clientName'>,
  at: number,
): SessionRecord {
  return {
    id: 0,
    source: client.source,
    clientAddress: client.clientAddress,
    clientPort: client.clientPort,
    clientName: client.clientName,
    destination: null,
    protocol: null,
    clientTls: null,
    originTls: null,
    failure: null,
    state: 'new',
    waitingFor: 'request',
    waitingSince: at,
    openedAt: at,
    closedAt: null,
    closure: null,
    exchangeCount: 0,
  };
}

export function writeSession({ values }: BatchBuilder, session: Session): void {
  const { clientTls, originTls, failure, closure } = session;
  const extras: SessionExtras | null = (clientTls ?? originTls ?? failure) && { clientTls, originTls, failure };
  values.push(ROW.session, session.id, session.source, session.clientAddress, session.clientPort, session.clientName);
  values.push(session.destination, session.protocol, session.state, session.waitingFor, session.waitingSince);
  values.push(session.openedAt, session.closedAt, session.exchangeCount, closure?.by ?? null, closure?.reason ?? null);
  values.push(extras ? JSON.stringify(extras) : null);
}
