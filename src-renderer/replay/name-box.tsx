interface NameBoxProps {
  /** The row's, such as "Field 3". */
  label: string;
  /** What typing in the blank row adds. Given for that row alone. */
  adds: string | false;
  value: string;
  onChange(value: string): void;
}

/** The first cell of a row in a `RowsEditor`. */
export function NameBox({ label, adds, value, onChange }: NameBoxProps) {
  return (
    <input
      className="replay-cell replay-name mono"
      aria-label={`${label} name`}
      placeholder={adds ? `Add a ${adds.toLowerCase()}` : 'Name'}
      spellCheck={false}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
