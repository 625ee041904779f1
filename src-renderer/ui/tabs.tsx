import type { KeyboardEvent, ReactNode } from 'react';

export interface Tab<Id extends string> {
  readonly id: Id;
  readonly label: ReactNode;
}

interface TabsProps<Id extends string> {
  label: string;
  tabs: readonly Tab<Id>[];
  value: Id;
  onChange(id: NoInfer<Id>): void;
  /** `line` heads a pane, `pill` switches a mode, and `side` is a column. */
  variant?: 'line' | 'pill' | 'side';
}

const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** A strip of tabs: one stop for the Tab key, with the arrow keys inside. The caller shows the chosen content. */
export function Tabs<Id extends string>({ label, tabs, value, onChange, variant = 'line' }: TabsProps<Id>) {
  const chosen = Math.max(
    0,
    tabs.findIndex((tab) => tab.id === value),
  );
  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    const step = event.key === 'Home' ? -chosen : event.key === 'End' ? -chosen - 1 : STEPS[event.key];
    if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const index = (chosen + step + tabs.length) % tabs.length;
    event.currentTarget.querySelectorAll<HTMLElement>('[role=tab]')[index]?.focus();
    const tab = tabs[index];
    if (tab) onChange(tab.id);
  }
  return (
    <div
      role="tablist"
      aria-label={label}
      aria-orientation={variant === 'side' ? 'vertical' : 'horizontal'}
      className={`tabs tabs-${variant}`}
      onKeyDown={onKeyDown}
    >
      {tabs.map((tab, index) => (
        <button
          key={tab.id}
          type="button"
          role="tab"
          className="tab"
          aria-selected={tab.id === value}
          tabIndex={index === chosen ? 0 : -1}
          onClick={() => onChange(tab.id)}
        >
          {tab.label}
        </button>
      ))}
    </div>
  );
}
