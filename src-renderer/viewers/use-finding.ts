import { useEffect, useEffectEvent, useState } from 'react';
import { create } from 'zustand';
import type { BodyQuery } from '../../src-shared/ipc/content-calls.ts';

/** Counts the times that the user has asked, from outside it, to search the body on show. */
export const useFindRequests = create<number>(() => 0);

/** The state of a find bar. It can be opened before its body is, and stays as it is when that gives way to another. */
export interface Finding {
  readonly shown: boolean;
  readonly query: BodyQuery;
  /** The bar has been asked for, and has not yet taken the focus. */
  readonly wantsFocus: boolean;
  open(): void;
  focused(): void;
  change(query: BodyQuery): void;
  close(): void;
}

export function useFinding(hearsRequests: boolean, onOpen: (() => void) | undefined): Finding {
  const [query, change] = useState<BodyQuery>({ text: '', mode: 'text', matchCase: false });
  const [state, setState] = useState<'closed' | 'opening' | 'open'>('closed');
  function open() {
    onOpen?.();
    setState('opening');
  }
  const onRequest = useEffectEvent(() => hearsRequests && open());
  useEffect(() => useFindRequests.subscribe(() => onRequest()), []);
  return {
    shown: state !== 'closed',
    query,
    wantsFocus: state === 'opening',
    open,
    focused: () => setState('open'),
    change,
    close: () => setState('closed'),
  };
}
