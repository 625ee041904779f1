import { type ReactNode, useId } from 'react';

/** One titled part of a section of the settings. */
export function Setting({ title, hint, children }: { title: string; hint?: string; children: ReactNode }) {
  const id = useId();
  return (
    <section className="settings-group" aria-labelledby={id}>
      <div>
        <h3 id={id}>{title}</h3>
        {hint && <p className="muted">{hint}</p>}
      </div>
      {children}
    </section>
  );
}
