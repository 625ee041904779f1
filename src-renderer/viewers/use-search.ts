import { useEffect, useRef, useState } from 'react';
import type { Form, Span } from '../../src-shared/content.ts';
import { messageOf } from '../../src-shared/failure.ts';
import type { BodyQuery } from '../../src-shared/ipc/content-calls.ts';
import { call, onPush } from '../bridge.ts';
import { oneAtATime } from '../one-at-a-time.ts';

/** A search rests once it has this many matches ahead of the current one. */
const MATCHES_AHEAD = 10_000;
/** How far back a search goes when more has arrived, for a match that was only partly there. */
const RETRACED_BYTES = 4096;

export interface Matches {
  readonly spans: readonly Span[];
  readonly current: Span | undefined;
}

interface Progress {
  readonly key: string;
  readonly spans: readonly Span[];
  readonly index: number;
  readonly phase: 'searching' | 'resting' | 'done';
  /** From 0 to 1. */
  readonly searched: number;
  readonly error?: string;
}

export interface Search extends Matches, Omit<Progress, 'key'> {
  step(by: 1 | -1): void;
}

const NOTHING: Progress = { key: '', spans: [], index: 0, phase: 'done', searched: 0 };

/** Searches one form of a body, a slice at a time. Another query, or none, cancels it. */
export function useSearch(body: number, form: Form, query: BodyQuery | null): Search {
  const key = JSON.stringify([body, form, query]);
  const [progress, setProgress] = useState(NOTHING);
  const move = useRef<Search['step']>(() => {});

  // The key stands for the body, the form and the query.
  useEffect(() => {
    if (query === null) return;
    let now: Progress = { ...NOTHING, key, phase: 'searching' };
    let from = 0;
    let wanted = true;
    const update = (change: Partial<Progress>) => {
      now = { ...now, ...change };
      if (wanted) setProgress(now);
    };
    async function search(asked: BodyQuery): Promise<void> {
      while (wanted && now.spans.length - now.index < MATCHES_AHEAD) {
        const { matches, next, size } = await call('content.search', { body, form, query: asked, from });
        const spans = matches.length === 0 ? now.spans : [...now.spans, ...matches];
        from = next ?? Math.max(size - RETRACED_BYTES, spans.at(-1)?.[1] ?? 0);
        update({ spans, phase: next === null ? 'done' : 'searching', searched: from / Math.max(size, 1) });
        if (next === null) return;
      }
      update({ phase: 'resting' });
    }
    const goOn = oneAtATime(() => search(query).catch((error) => update({ phase: 'done', error: messageOf(error) })));
    move.current = (by) => {
      const { length } = now.spans;
      if (length > 0) update({ index: (now.index + by + length) % length });
      if (now.phase === 'resting') goOn();
    };
    goOn();
    const stopListening = onPush('content.changed', (changed) => changed === body && goOn());
    return () => {
      wanted = false;
      move.current = () => {};
      stopListening();
    };
  }, [key]);

  const shown: Progress = progress.key === key ? progress : { ...NOTHING, phase: query ? 'searching' : 'done' };
  return { ...shown, current: shown.spans[shown.index], step: (by) => move.current(by) };
}
