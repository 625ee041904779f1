import type { ReactNode } from 'react';
import type { Warnings } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { capitalized } from '../ui/capitalized.ts';

/** A list that scrolls when it is long, also from the keyboard. */
export function LineList({ label, children }: { label: string; children: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by the keyboard
    <ul className="formats-list selectable" aria-label={label} tabIndex={0}>
      {children}
    </ul>
  );
}

export function WarningLines({ warnings: { shown, more }, className }: { warnings: Warnings; className?: string }) {
  return (
    <>
      {[...new Set(shown)].map((warning) => (
        <li key={warning} className={className}>
          {capitalized(warning)}
        </li>
      ))}
      {more > 0 && <li className="muted">and {formatCount(more)} more</li>}
    </>
  );
}

export function FileList({ files }: { files: readonly string[] }) {
  return (
    <LineList label="Local files">
      {files.map((file) => (
        <li key={file} className="mono">
          {file}
        </li>
      ))}
    </LineList>
  );
}
