import type { ComponentProps } from 'react';

interface ValueBoxProps extends Omit<ComponentProps<'textarea'>, 'value' | 'onChange'> {
  value: string;
  onChange(value: string): void;
  /** Whether it may hold line breaks. */
  multiline?: boolean;
}

/** A cell that grows with its text. A text area reports every line break as LF, so CRLF is put back where it was in use. */
export function ValueBox({ value, onChange, multiline = false, ...rest }: ValueBoxProps) {
  return (
    <textarea
      rows={1}
      spellCheck={false}
      className="replay-cell mono"
      value={value}
      onKeyDown={(event) => {
        if (event.key === 'Enter' && !multiline && !event.ctrlKey && !event.metaKey) event.preventDefault();
      }}
      onChange={(event) =>
        onChange(event.target.value.replaceAll('\n', !multiline ? '' : value.includes('\r\n') ? '\r\n' : '\n'))
      }
      {...rest}
    />
  );
}
