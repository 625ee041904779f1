import type { ReactNode } from 'react';

/** A named region whose class makes it scroll. */
export function ScrollRegion({
  label,
  className,
  children,
}: {
  label: string;
  className: string;
  children: ReactNode;
}) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
    <section className={className} aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}
