import { z } from 'zod';
import { call } from './call.ts';

export const MENUS = ['File', 'Edit', 'View', 'Capture', 'Exchange', 'Tools', 'Help'] as const;

export type MenuName = (typeof MENUS)[number];

const menuEntry = z.object({
  id: z.string(),
  title: z.string(),
  menu: z.enum(MENUS),
  group: z.number(),
  submenu: z.string().optional(),
  accelerator: z.string().optional(),
  enabled: z.boolean(),
  checked: z.boolean().optional(),
});

/** A command as the native menu shows it. */
export type MenuEntry = z.infer<typeof menuEntry>;

const fileDialog = {
  title: z.string(),
  defaultPath: z.string().optional(),
  filters: z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })).optional(),
};

export const THEMES = ['system', 'light', 'dark'] as const;

export type Theme = (typeof THEMES)[number];

export interface DesktopStart {
  readonly version: string;
  readonly dataDir: string;
  readonly theme: Theme;
  readonly preferences: Readonly<Record<string, unknown>>;
}

/** Something that happened outside the window, and that waits for the window to deal with it. */
export type Arrival =
  { readonly kind: 'file'; readonly path: string } | { readonly kind: 'problem'; readonly message: string };

/** What only the desktop app can do, as against the inspector. */
export const desktopCalls = {
  'desktop.start': call(z.void()).returns<DesktopStart>(),
  'desktop.takeArrivals': call(z.void()).returns<Arrival[]>(),
  'desktop.setPreference': call(z.object({ key: z.string().max(100), value: z.json() })).returns(),
  'desktop.setTheme': call(z.enum(THEMES)).returns(),
  'desktop.setMenu': call(z.array(menuEntry).max(500)).returns(),
  /** The system's Open dialog. Answers no paths when it is cancelled. */
  'desktop.chooseFiles': call(
    z.object({ ...fileDialog, multiple: z.boolean().optional(), folders: z.boolean().optional() }),
  ).returns<string[]>(),
  /** The system's Save dialog. Answers null when it is cancelled. */
  'desktop.chooseSavePath': call(z.object(fileDialog)).returns<string | null>(),
  'desktop.showInFolder': call(z.object({ path: z.string().min(1) })).returns(),
  'desktop.copy': call(z.object({ text: z.string() })).returns(),
  'desktop.readClipboard': call(z.void()).returns<string>(),
};

export interface DesktopPushes {
  /** The id of a command that was chosen in the native menu. */
  'desktop.command': string;
  'desktop.arrived': null;
}
