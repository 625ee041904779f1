import { create } from 'zustand';
import type { Theme } from '../../src-shared/ipc/desktop-calls.ts';
import { call } from '../bridge.ts';

export const THEME_NAMES: Readonly<Record<Theme, string>> = { system: 'System', light: 'Light', dark: 'Dark' };

/** What the main process said about itself when the window started, and the theme since. */
export const useDesktop = create<{ theme: Theme; version: string; dataDir: string }>(() => ({
  theme: 'system',
  version: '',
  dataDir: '',
}));

/** The main process applies it, so that the menus and the frame follow too. */
export async function setTheme(theme: Theme): Promise<void> {
  useDesktop.setState({ theme });
  await call('desktop.setTheme', theme);
}
