import { z } from 'zod';
import type { Exchange } from '../../src-shared/exchange.ts';
import { fieldValue } from '../../src-shared/field.ts';
import { preference } from '../settings/preference.ts';
import { readHead } from './read-head.ts';

export const DETAIL_TABS = ['Request', 'Response', 'Wire', 'Timing', 'Events', 'Messages'] as const;

export type DetailTab = (typeof DETAIL_TABS)[number];

export const detailTab = preference('reading.tab', z.enum(DETAIL_TABS), 'Response');

export function isSocket({ messageCount, status, slots }: Exchange): boolean {
  if (messageCount > 0) return true;
  return status === 101 && /websocket/i.test(fieldValue(readHead(slots.response?.head ?? '').fields, 'upgrade') ?? '');
}
