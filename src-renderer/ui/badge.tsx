import type { ComponentProps } from 'react';

/** What a colour means. The class `tone-NAME` gives text that colour. */
export type Tone = 'neutral' | 'accent' | 'ok' | 'warn' | 'danger' | 'special';

export function Badge({ tone = 'neutral', ...rest }: { tone?: Tone } & ComponentProps<'span'>) {
  return <span className={`badge tone-${tone}`} {...rest} />;
}

export function statusTone(status: number | null): Tone {
  if (status === null) return 'neutral';
  if (status >= 500) return 'danger';
  if (status >= 400) return 'warn';
  return status >= 200 && status < 300 ? 'ok' : 'accent';
}
