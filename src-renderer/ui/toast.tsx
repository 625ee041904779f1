import { X } from 'lucide-react';
import { createPortal } from 'react-dom';
import { create } from 'zustand';
import { messageOf } from '../../src-shared/failure.ts';
import type { Tone } from './badge.tsx';
import { Button, IconButton } from './button.tsx';
import { capitalized } from './capitalized.ts';
import { useOpenDialogs } from './modal.ts';
import { TONE_ICONS } from './notice.tsx';

interface ToastOptions {
  readonly tone?: Tone;
  /** It takes the place of any toast on the same topic, whose action no longer applies. */
  readonly topic?: string;
  readonly action?: { readonly label: string; run(): unknown };
}

interface Toast extends ToastOptions {
  readonly text: string;
}

const MOST_TOASTS = 3;

const useToasts = create<readonly Toast[]>(() => []);

function dismiss(gone: Toast): void {
  useToasts.setState((toasts) => toasts.filter((other) => other !== gone), true);
}

export function dismissTopic(topic: string): void {
  for (const shown of useToasts.getState()) if (shown.topic === topic) dismiss(shown);
}

/** Says that something has happened. A warning or one with an action stays longer, and an error longer still. */
export function toast(text: string, options: ToastOptions = {}): void {
  const added = { text, ...options };
  if (options.topic !== undefined) dismissTopic(options.topic);
  useToasts.setState((toasts) => [...toasts.filter((other) => other.text !== text), added].slice(-MOST_TOASTS), true);
  setTimeout(
    dismiss,
    options.tone === 'danger' ? 30_000 : options.action || options.tone === 'warn' ? 12_000 : 4_000,
    added,
  );
}

export function showError(error: unknown): void {
  toast(capitalized(messageOf(error)), { tone: 'danger' });
}

/** Runs what the user asked for, and shows the error if it throws or rejects. */
export function attempt(work: () => unknown): void {
  (async () => work())().catch(showError);
}

export function ToastLayer() {
  const toasts = useToasts();
  const host = useOpenDialogs((open) => open.findLast((dialog) => dialog.matches('.dialog'))) ?? document.body;
  return createPortal(
    <div className="toasts" aria-live="polite">
      {toasts.map((shown) => {
        const { text, tone = 'ok', action } = shown;
        const Icon = TONE_ICONS[tone];
        return (
          <div key={text} className={`toast tone-${tone}`} role={tone === 'danger' ? 'alert' : 'status'}>
            <Icon aria-hidden className={`tone-${tone}`} />
            <span className="notice-text" title={text}>
              {text}
            </span>
            {action && (
              <Button
                onClick={() => {
                  dismiss(shown);
                  attempt(action.run);
                }}
              >
                {action.label}
              </Button>
            )}
            <IconButton icon={X} label="Dismiss" onClick={() => dismiss(shown)} />
          </div>
        );
      })}
    </div>,
    host,
  );
}
