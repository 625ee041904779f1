import { cloneElement, type ReactElement, type ReactNode, useId } from 'react';

interface FormFieldProps {
  label: string;
  hint?: ReactNode;
  error?: string | null | undefined;
  /** One `<input>`, `<select>` or `<textarea>`. */
  children: ReactElement<{ id?: string; 'aria-describedby'?: string; 'aria-invalid'?: boolean }>;
}

/** A control with its label above it, and a hint or an error below. */
export function FormField({ label, hint, error, children }: FormFieldProps) {
  const id = useId();
  const below = error || hint;
  return (
    <div className="form-field">
      <label htmlFor={id}>{label}</label>
      {cloneElement(children, {
        id,
        'aria-invalid': Boolean(error),
        ...(below && { 'aria-describedby': `${id}-hint` }),
      })}
      {below && (
        <p
          id={`${id}-hint`}
          className={`form-hint ${error ? 'tone-danger' : 'muted'}`}
          role={error ? 'alert' : undefined}
        >
          {below}
        </p>
      )}
    </div>
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange(checked: boolean): void;
  disabled?: boolean;
  children: ReactNode;
}

export function Checkbox({ checked, onChange, disabled, children }: CheckboxProps) {
  return (
    <label className="checkbox">
      <input
        type="checkbox"
        checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.target.checked)}
      />
      {children}
    </label>
  );
}
