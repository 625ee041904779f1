import { ListFilter, X } from 'lucide-react';
import { type KeyboardEvent, useEffect, useId, useMemo, useRef, useState } from 'react';
import { compileFilter, FilterError } from '../../src-shared/filter/filter.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { EXCHANGE_LIST, focusInTraffic } from '../shell/focus.ts';
import { showView } from '../shell/view.ts';
import { IconButton } from '../ui/button.tsx';
import { capitalized } from '../ui/capitalized.ts';
import { useFilterCompletion } from './filter-completion.tsx';
import { useListRows } from './list-rows.ts';
import { useSelection } from './selection.ts';
import './filter-box.css';

/** The pause in typing after which a filter is applied. It is longer in a word that may yet be completed. */
const PAUSE_MS = 120;
const PAUSE_IN_WORD_MS = 700;

function errorOf(text: string): FilterError | null {
  try {
    compileFilter(text);
    return null;
  } catch (error) {
    if (error instanceof FilterError) return error;
    throw error;
  }
}

function apply(text: string): void {
  if (text.trim() === useSelection.getState().filter) return;
  showView('traffic');
  useSelection.setState({ filter: text.trim() });
}

export function FilterBox() {
  const underline = useRef<HTMLDivElement>(null);
  const id = useId();
  const [text, setText] = useState('');
  const { input, list, offeredAt, inWord } = useFilterCompletion(text, setText);
  const error = useMemo(() => errorOf(text), [text]);
  // A term that is still being completed is not wrong yet.
  const shownError = offeredAt !== null && error && error.end >= offeredAt - 1 ? null : error;

  useEffect(() => {
    if (error) return;
    const timer = setTimeout(apply, inWord ? PAUSE_IN_WORD_MS : PAUSE_MS, text);
    return () => clearTimeout(timer);
  }, [text, error, inWord]);
  useEffect(
    () =>
      useSelection.subscribe(({ filter }, before) => {
        if (filter !== before.filter) setText((typed) => (typed.trim() === filter ? typed : filter));
      }),
    [],
  );

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    input.onKeyDown(event);
    if (event.defaultPrevented || event.nativeEvent.isComposing) return;
    if (event.key === 'Enter' && !error) {
      apply(text);
      focusInTraffic(EXCHANGE_LIST);
    } else if (event.key !== 'Escape') return;
    else if (useListRows.getState().search?.phase === 'searching') runCommand('filter.stop');
    else if (text !== '') setText('');
    else focusInTraffic(EXCHANGE_LIST);
    event.preventDefault();
  }

  return (
    <search className="filter-box">
      <ListFilter aria-hidden className="muted" />
      <div className="filter-text">
        <input
          {...input}
          aria-label="Filter"
          aria-invalid={shownError !== null}
          aria-describedby={shownError ? `${id}-error` : undefined}
          placeholder="Filter, such as host:*.shop.test status:5xx"
          onKeyDown={onKeyDown}
          onScroll={(event) => underline.current?.scrollTo(event.currentTarget.scrollLeft, 0)}
        />
        <div ref={underline} className="filter-underline" aria-hidden>
          {text.slice(0, shownError?.start)}
          {shownError && <u>{text.slice(shownError.start, shownError.end) || ' '}</u>}
          {shownError && text.slice(shownError.end)}
        </div>
      </div>
      {text === '' ? (
        <kbd aria-hidden>{shortcutOf('filter.focus')}</kbd>
      ) : (
        <IconButton icon={X} label="Clear the filter" tabIndex={-1} onClick={() => setText('')} />
      )}
      <div className="filter-popup" hidden={offeredAt === null && !shownError}>
        {shownError && (
          <p id={`${id}-error`} role="alert" className="filter-error tone-danger">
            {capitalized(shownError.message)}
          </p>
        )}
        {list}
      </div>
    </search>
  );
}
