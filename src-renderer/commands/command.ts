import type { MenuName } from '../../src-shared/ipc/desktop-calls.ts';

/** Something the user can ask for. One definition serves the palette, the native menu, context menus and the keys. */
export interface Command {
  /** `feature.verb` */
  readonly id: string;
  /** In sentence case, ending in "…" if it asks for more. */
  readonly title: string;
  readonly menu: MenuName;
  /** Commands are ordered by group, with a line between groups. */
  readonly group: number;
  readonly submenu?: string;
  /**
   * Such as `Mod+Shift+R`; `Mod` is Command on macOS and Ctrl elsewhere. A key with neither `Mod` nor `Alt` works only
   * while the list named by `context` has the focus.
   */
  readonly shortcut?: string;
  /** Keys that habit may try instead. They work, and are not shown. */
  readonly otherShortcut?: string;
  /** The list in whose context menu it also appears. It acts on the selection. */
  readonly context?: 'exchange' | 'session';
  enabled?(): boolean;
  checked?(): boolean;
  /** What it throws, or rejects with, is shown to the user. */
  run(): unknown;
}

/** Its name outside its submenu. */
export function fullTitle({ title, submenu }: Command): string {
  return submenu ? `${submenu}: ${title}` : title;
}
