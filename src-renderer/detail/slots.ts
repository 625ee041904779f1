import type { Exchange, Side, Slot } from '../../src-shared/exchange.ts';

export function sideOf(slot: Slot): Side {
  return slot === 'request' || slot === 'sentRequest' ? 'request' : 'response';
}

/** The message as it reached the rules, and as it left them. Both exist only where a rule changed that side. */
export const VERSIONS: Readonly<Record<Side, { readonly original: Slot; readonly sent: Slot }>> = {
  request: { original: 'request', sent: 'sentRequest' },
  response: { original: 'originalResponse', sent: 'response' },
};

export function isChanged(exchange: Exchange, side: Side): boolean {
  const { original, sent } = VERSIONS[side];
  return exchange.slots[original] !== undefined && exchange.slots[sent] !== undefined;
}

/** A request that was imported from a curl command has ended with neither a response nor a failure. */
export function isUnsent({ rebuilt, status, failure, durationMs }: Exchange): boolean {
  return rebuilt && status === null && failure === null && durationMs === 0;
}
