import type { MenuEntry } from '../../src-shared/ipc/desktop-calls.ts';
import { call, onPush } from '../bridge.ts';
import { useOpenDialogs } from '../ui/modal.ts';
import { showError } from '../ui/toast.tsx';
import type { Command } from './command.ts';
import { allCommands, isEnabled, onCommandsChanged, runCommand } from './registry.ts';
import { isBareKey } from './shortcut.ts';

let sent = '';
let due = false;

function entryOf(command: Command): MenuEntry {
  const { id, title, menu, group, submenu, shortcut } = command;
  // macOS would take a bare key from whatever has the focus.
  const accelerator = shortcut && !isBareKey(shortcut) ? shortcut.replace('Mod', 'CmdOrCtrl') : undefined;
  // As with a native dialog, the menu waits for an open one. On macOS its keys would otherwise act behind it.
  const enabled = isEnabled(command) && useOpenDialogs.getState().length === 0;
  return { id, title, menu, group, submenu, accelerator, enabled, checked: command.checked?.() };
}

/** Brings the native menu up to date soon. Keys and clicks do so by themselves. */
export function refreshNativeMenu(): void {
  if (due) return;
  due = true;
  setTimeout(() => {
    due = false;
    const entries = allCommands().map(entryOf);
    const text = JSON.stringify(entries);
    if (text !== sent) call('desktop.setMenu', entries).catch(showError);
    sent = text;
  }, 100);
}

export function serveNativeMenu(): void {
  onPush('desktop.command', (id) => {
    runCommand(id);
    // The system has ticked or unticked the item by itself, whatever the command did.
    sent = '';
    refreshNativeMenu();
  });
  onCommandsChanged(refreshNativeMenu);
  useOpenDialogs.subscribe(refreshNativeMenu);
  for (const type of ['pointerup', 'keyup', 'focusin']) window.addEventListener(type, refreshNativeMenu, true);
  refreshNativeMenu();
}
