import { type RefObject, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';

/** The open dialogs, the topmost last. All else in the window is inert, so toasts move into the topmost. */
export const useOpenDialogs = create<readonly HTMLDialogElement[]>(() => []);

/**
 * Shows a `<dialog>` as modal while the component is mounted. The browser traps the focus, and gives it back at the
 * end. It starts on the element marked `data-autofocus`, or else on the first that Tab would reach.
 */
export function useModal(): RefObject<HTMLDialogElement | null> {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    if (!dialog) return;
    dialog.showModal();
    // The browser would start on the first of some tabs, whichever is chosen.
    const chosenTab = document.activeElement?.closest('[role=tablist]')?.querySelector<HTMLElement>('[tabindex="0"]');
    (dialog.querySelector<HTMLElement>('[data-autofocus]') ?? chosenTab)?.focus();
    useOpenDialogs.setState((open) => [...open, dialog], true);
    return () => {
      dialog.close();
      useOpenDialogs.setState((open) => open.filter((other) => other !== dialog), true);
    };
  }, []);
  return ref;
}
