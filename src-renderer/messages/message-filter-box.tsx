import { ArrowDown, ArrowUp, Regex } from 'lucide-react';
import type { Ref } from 'react';
import type { MessageFilter } from '../../src-shared/ipc/content-calls.ts';
import { IconButton } from '../ui/button.tsx';

export const NO_FILTER: MessageFilter = { text: '', regex: false, sender: null };

/** How the messages of each sender are marked. */
export const DIRECTIONS = {
  client: { title: 'To the origin', icon: ArrowUp, tone: 'tone-ok' },
  origin: { title: 'To the client', icon: ArrowDown, tone: 'tone-accent' },
} as const;

interface MessageFilterBoxProps {
  filter: MessageFilter;
  invalid: boolean;
  onChange(filter: MessageFilter): void;
  inputRef: Ref<HTMLInputElement>;
}

/** The controls that narrow a list of messages, for a bar. */
export function MessageFilterBox({ filter, invalid, onChange, inputRef }: MessageFilterBoxProps) {
  return (
    <>
      <input
        ref={inputRef}
        className="grow mono"
        aria-label="Filter the messages"
        aria-invalid={invalid}
        placeholder="Filter"
        maxLength={1000}
        spellCheck={false}
        value={filter.text}
        onChange={(event) => onChange({ ...filter, text: event.target.value })}
        onKeyDown={(event) => {
          if (event.key !== 'Escape' || filter.text === '') return;
          event.preventDefault();
          onChange({ ...filter, text: '' });
        }}
      />
      <IconButton
        icon={Regex}
        label="Filter by a regex"
        aria-pressed={filter.regex}
        onClick={() => onChange({ ...filter, regex: !filter.regex })}
      />
      {(['client', 'origin'] as const).map((sender) => (
        <IconButton
          key={sender}
          icon={DIRECTIONS[sender].icon}
          label={`Only messages ${DIRECTIONS[sender].title.toLowerCase()}`}
          aria-pressed={filter.sender === sender}
          onClick={() => onChange({ ...filter, sender: filter.sender === sender ? null : sender })}
        />
      ))}
    </>
  );
}
