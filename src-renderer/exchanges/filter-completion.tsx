import { type ComponentProps, type KeyboardEvent, type ReactNode, useEffect, useId, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { type CompletionOption, completeFilter } from '../../src-shared/filter/completion.ts';
import { call } from '../bridge.ts';
import { showError } from '../ui/toast.tsx';
import './filter-completion.css';

interface FilterCompletion {
  /** For the `<input>`. A key that completion has used has its default prevented. */
  readonly input: ComponentProps<'input'> & { onKeyDown(event: KeyboardEvent<HTMLInputElement>): void };
  /** The options, to be put in a `.filter-popup`. */
  readonly list: ReactNode;
  /** Where the text that an option would replace starts, or null while none is offered. */
  readonly offeredAt: number | null;
  /** Part of what is offered has been typed. */
  readonly inWord: boolean;
}

/** Completes the fields of a filter, and the capture's own values, as it is typed. */
export function useFilterCompletion(text: string, setText: (text: string) => void): FilterCompletion {
  const ref = useRef<HTMLInputElement>(null);
  const id = useId();
  /** Where the caret is while completions are offered. */
  const [caret, setCaret] = useState<number | null>(null);
  const [active, setActive] = useState(-1);
  const [known, setKnown] = useState<Record<string, string[]>>({});
  const completion = caret === null || caret > text.length ? null : completeFilter(text, caret, known);
  const options = completion?.options ?? [];
  const offeredAt = completion !== null && options.length > 0 ? completion.start : null;
  const inWord = offeredAt !== null && offeredAt < (caret ?? 0);

  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);

  function offerAt(at: number | null) {
    setCaret(at);
    setActive(-1);
  }

  function complete({ insert }: CompletionOption) {
    if (!completion) return;
    const at = completion.start + insert.length;
    flushSync(() => {
      setText(text.slice(0, completion.start) + insert + text.slice(completion.end));
      offerAt(insert.endsWith(' ') ? null : at);
    });
    ref.current?.setSelectionRange(at, at);
  }

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    const { key } = event;
    if (event.nativeEvent.isComposing) return;
    const chosen = options[key === 'Tab' && inWord ? Math.max(active, 0) : active];
    if (chosen && (key === 'Enter' || (key === 'Tab' && !event.shiftKey))) complete(chosen);
    else if (key === 'ArrowDown' && options.length === 0) offerAt(event.currentTarget.selectionStart);
    else if (key === 'ArrowDown') setActive((active + 1) % options.length);
    else if (key === 'ArrowUp' && options.length > 0) setActive((Math.max(active, 0) || options.length) - 1);
    else if (key === 'Escape' && options.length > 0) offerAt(null);
    else {
      if (/^(ArrowLeft|ArrowRight|Home|End|Enter)$/.test(key)) offerAt(null);
      return;
    }
    event.preventDefault();
  }

  const input: FilterCompletion['input'] = {
    ref,
    role: 'combobox',
    'aria-autocomplete': 'list',
    'aria-expanded': options.length > 0,
    'aria-controls': `${id}-options`,
    'aria-activedescendant': options[active] && `${id}-${active}`,
    value: text,
    onChange({ target: { value, selectionStart } }) {
      setText(value);
      offerAt(value === '' ? null : selectionStart);
    },
    onKeyDown,
    onClick: () => offerAt(text === '' ? 0 : null),
    onFocus: () => call('capture.filterValues').then(setKnown, showError),
    onBlur: () => offerAt(null),
  };
  const list = (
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
  );
  return { input, list, offeredAt, inWord };
}
