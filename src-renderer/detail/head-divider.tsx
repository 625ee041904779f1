import type { KeyboardEvent, PointerEvent } from 'react';

const [LEAST, MOST, KEY_STEP] = [10, 85, 5];

interface HeadDividerProps {
  /** The most that the head takes of their parent's height, in percent. */
  share: number;
  onChange(share: number): void;
}

/** Lies under a head. `Split` would fix the head's height; this only caps it, so that a short head wastes no room. */
export function HeadDivider({ share, onChange }: HeadDividerProps) {
  function resize(divider: HTMLElement, shareFor: (head: DOMRect, whole: number) => number) {
    const head = divider.previousElementSibling?.getBoundingClientRect();
    const whole = divider.parentElement?.clientHeight;
    if (head && whole) onChange(Math.max(LEAST, Math.min(MOST, Math.round(shareFor(head, whole)))));
  }

  function onPointerMove({ currentTarget, pointerId, clientY }: PointerEvent<HTMLElement>) {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    resize(currentTarget, (head, whole) => (100 * (clientY - head.top)) / whole);
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    const step = event.key === 'ArrowUp' ? -KEY_STEP : KEY_STEP;
    resize(event.currentTarget, (head, whole) => (100 * head.height) / whole + step);
  }

  return (
    <hr
      className="detail-divider"
      aria-label="Height of the head"
      aria-valuenow={share}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      tabIndex={0}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
    />
  );
}
