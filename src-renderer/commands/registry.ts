import { create } from 'zustand';
import { MENUS } from '../../src-shared/ipc/desktop-calls.ts';
import type { MenuItem } from '../ui/menu.tsx';
import { attempt } from '../ui/toast.tsx';
import type { Command } from './command.ts';
import { describeShortcut } from './shortcut.ts';

const useSources = create<Readonly<Record<string, readonly Command[]>>>(() => ({}));

/** Sets the commands of one source, in place of those it had. */
export function setCommands(source: string, commands: readonly Command[]): void {
  useSources.setState({ [source]: commands });
}

export const onCommandsChanged = useSources.subscribe;

/** In the order of the menus. */
export function allCommands(): Command[] {
  return Object.values(useSources.getState())
    .flat()
    .sort((a, b) => MENUS.indexOf(a.menu) - MENUS.indexOf(b.menu) || a.group - b.group);
}

/** As `allCommands`, for a component that is rendered again when they change. */
export function useCommands(): Command[] {
  useSources();
  return allCommands();
}

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

/** Does nothing while the command is disabled. */
export function runCommand(id: string): void {
  const command = allCommands().find((other) => other.id === id);
  if (command && isEnabled(command)) attempt(() => command.run());
}

export function isMac(): boolean {
  return window.roundtrip.platform === 'darwin';
}

/** A command's keys as they are written on this system, or '' if it has none. */
export function shortcutOf(id: string): string {
  const shortcut = allCommands().find((command) => command.id === id)?.shortcut;
  return shortcut ? describeShortcut(shortcut, isMac()) : '';
}

export function contextMenuItems(context: NonNullable<Command['context']>): MenuItem[] {
  const items: MenuItem[] = [];
  const submenus = new Map<string, MenuItem[]>();
  let previous: Command | undefined;
  const commands = allCommands().filter((command) => command.context === context);
  // What is done with an exchange comes before what is done to the file.
  for (const command of commands.sort((a, b) => Number(b.menu === 'Exchange') - Number(a.menu === 'Exchange'))) {
    const item = {
      title: command.title,
      shortcut: shortcutOf(command.id),
      disabled: !isEnabled(command),
      checked: command.checked?.(),
      run: () => command.run(),
    };
    const submenu = command.submenu === undefined ? undefined : submenus.get(command.submenu);
    if (submenu) {
      submenu.push(item);
      continue;
    }
    if (previous && (previous.menu !== command.menu || previous.group !== command.group)) items.push('separator');
    previous = command;
    if (command.submenu === undefined) items.push(item);
    else {
      const inner = [item];
      submenus.set(command.submenu, inner);
      items.push({ title: command.submenu, items: inner });
    }
  }
  return items;
}
