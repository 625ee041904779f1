import { useOpenDialogs } from '../ui/modal.ts';
import type { Command } from './command.ts';
import { allCommands, isEnabled, isMac, runCommand } from './registry.ts';
import { isBareKey, matchesShortcut } from './shortcut.ts';

/** Runs commands by their keys. A control that has used a key, and any open dialog, come first. */
export function listenForShortcuts(): void {
  window.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.isComposing || useOpenDialogs.getState().length > 0) return;
    const list = event.target instanceof HTMLElement ? event.target.dataset.context : undefined;
    const pressed = (shortcut: string | undefined, { context }: Command) =>
      shortcut !== undefined &&
      matchesShortcut(shortcut, event, isMac()) &&
      (!isBareKey(shortcut) || (list !== undefined && list === context));
    const command = allCommands().find(
      (each) => (pressed(each.shortcut, each) || pressed(each.otherShortcut, each)) && isEnabled(each),
    );
    if (!command) return;
    event.preventDefault();
    runCommand(command.id);
  });
}
