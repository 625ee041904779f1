import { useOpenDialogs } from '../ui/modal.ts';
import { allCommands, isEnabled, isMac, runCommand } from './registry.ts';
import { isBareKey, matchesShortcut } from './shortcut.ts';

/** Runs commands by their keys. A control that has used a key, and any open dialog, come first. */
export function listenForShortcuts(): void {
  window.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || event.isComposing || useOpenDialogs.getState().length > 0) return;
    const list = event.target instanceof HTMLElement ? event.target.dataset.context : undefined;
    const command = allCommands().find(
      (other) =>
        other.shortcut !== undefined &&
        matchesShortcut(other.shortcut, event, isMac()) &&
        (!isBareKey(other.shortcut) || (list !== undefined && list === other.context)) &&
        isEnabled(other),
    );
    if (!command) return;
    event.preventDefault();
    runCommand(command.id);
  });
}
