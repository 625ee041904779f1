import { ListFilter, X } from 'lucide-react';
import { type KeyboardEvent, useEffect, useId, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { type CompletionOption, completeFilter } from '../../src-shared/filter/completion.ts';
import { compileFilter, FilterError } from '../../src-shared/filter/filter.ts';
import { call } from '../bridge.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { EXCHANGE_LIST, focusInTraffic } from '../shell/focus.ts';
import { showView } from '../shell/view.ts';
import { IconButton } from '../ui/button.tsx';
import { capitalized } from '../ui/capitalized.ts';
import { showError } from '../ui/toast.tsx';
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
  const input = useRef<HTMLInputElement>(null);
  const underline = useRef<HTMLDivElement>(null);
  const id = useId();
  const [text, setText] = useState('');
  /** Where the caret is while completions are offered. */
  const [caret, setCaret] = useState<number | null>(null);
  const [active, setActive] = useState(-1);
  const [known, setKnown] = useState<Record<string, string[]>>({});
  const error = useMemo(() => errorOf(text), [text]);
  const completion = caret === null ? null : completeFilter(text, caret, known);
  const options = completion?.options ?? [];
  // A term that is still being completed is not wrong yet.
  const shownError = options.length > 0 && completion && error && error.end >= completion.start - 1 ? null : error;

  const inWord = options.length > 0 && completion !== null && completion.start < (caret ?? 0);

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
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);

  function edit(next: string, at: number | null) {
    setText(next);
    setCaret(at);
    setActive(-1);
  }

  function complete({ insert }: CompletionOption) {
    if (!completion) return;
    const at = completion.start + insert.length;
    flushSync(() =>
      edit(text.slice(0, completion.start) + insert + text.slice(completion.end), insert.endsWith(' ') ? null : at),
    );
    input.current?.setSelectionRange(at, at);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    const { key } = event;
    if (event.nativeEvent.isComposing) return;
    const chosen = options[key === 'Tab' && inWord ? Math.max(active, 0) : active];
    if (chosen && (key === 'Enter' || (key === 'Tab' && !event.shiftKey))) complete(chosen);
    else if (key === 'ArrowDown' && options.length === 0) edit(text, event.currentTarget.selectionStart);
    else if (key === 'ArrowDown') setActive((active + 1) % options.length);
    else if (key === 'ArrowUp' && options.length > 0) setActive((Math.max(active, 0) || options.length) - 1);
    else if (key === 'Enter') {
      setCaret(null);
      if (error) return;
      apply(text);
      focusInTraffic(EXCHANGE_LIST);
    } else if (key === 'Escape') {
      if (options.length > 0) setCaret(null);
      else if (useListRows.getState().search?.phase === 'searching') runCommand('filter.stop');
      else if (text !== '') edit('', null);
      else focusInTraffic(EXCHANGE_LIST);
    } else {
      if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(key)) setCaret(null);
      return;
    }
    event.preventDefault();
  }

  return (
    <search className="filter-box">
      <ListFilter aria-hidden className="muted" />
      <div className="filter-text">
        <input
          ref={input}
          role="combobox"
          aria-label="Filter"
          aria-autocomplete="list"
          aria-expanded={options.length > 0}
          aria-controls={`${id}-options`}
          aria-activedescendant={options[active] && `${id}-${active}`}
          aria-invalid={shownError !== null}
          aria-describedby={shownError ? `${id}-error` : undefined}
          placeholder="Filter, such as host:*.shop.test status:5xx"
          value={text}
          onChange={({ target: { value, selectionStart } }) => edit(value, value === '' ? null : selectionStart)}
          onKeyDown={onKeyDown}
          onClick={() => setCaret(text === '' ? 0 : null)}
          onFocus={() => call('capture.filterValues').then(setKnown, showError)}
          onBlur={() => setCaret(null)}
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
        <IconButton icon={X} label="Clear the filter" tabIndex={-1} onClick={() => edit('', null)} />
      )}
      <div className="filter-popup" hidden={options.length === 0 && !shownError}>
        {shownError && (
          <p id={`${id}-error`} role="alert" className="filter-error tone-danger">
            {capitalized(shownError.message)}
          </p>
        )}
        <div id={`${id}-options`} role="listbox" aria-label="Completions" tabIndex={-1} hidden={options.length === 0}>
          {options.map((option, index) => (
            <div
              key={option.label}
              id={`${id}-${index}`}
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              onMouseDown={(event) => {
                event.preventDefault();
                complete(option);
              }}
            >
              <code className="truncate">{option.label}</code>
              <span className="muted truncate">{option.help}</span>
            </div>
          ))}
        </div>
      </div>
    </search>
  );
}
