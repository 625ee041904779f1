import { flushSync } from 'react-dom';
import { lanesShown } from './layout.ts';
import { showView } from './view.ts';

export const EXCHANGE_LIST = '[data-context=exchange]';
export const COLUMN_HEADS = '.exchange-head button';

/** Shows the traffic view, and moves the focus to the first element there that matches. */
export function focusInTraffic(selector: string): void {
  flushSync(() => showView('traffic'));
  const element = document.querySelector<HTMLElement>(selector);
  element?.focus();
  if (element instanceof HTMLInputElement) element.select();
}

export function focusLanes(): void {
  flushSync(() => lanesShown.set(true));
  focusInTraffic('[data-context=session]');
}
