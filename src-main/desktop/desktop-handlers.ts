import { type BrowserWindow, clipboard, dialog, nativeTheme, shell } from 'electron';
import manifest from '../../package.json' with { type: 'json' };
import type { Arrival } from '../../src-shared/ipc/desktop-calls.ts';
import { DialogFolder } from './dialog-folder.ts';
import type { DesktopHandlers } from './ipc.ts';
import { setNativeMenu } from './native-menu.ts';
import { chooseSavePath } from './save-dialog.ts';
import type { WindowSettings } from './window-settings.ts';

interface Desktop {
  readonly window: BrowserWindow;
  readonly dataDir: string;
  readonly settings: WindowSettings;
  /** Emptied when the page takes them. */
  readonly arrivals: Arrival[];
  onCommand(id: string): void;
}

export function desktopHandlers({ window, dataDir, settings, arrivals, onCommand }: Desktop): DesktopHandlers {
  const folder = new DialogFolder();
  return {
    'desktop.start': () => {
      const { theme, preferences } = settings.value;
      return { version: manifest.version, dataDir, theme, preferences };
    },
    'desktop.takeArrivals': () => arrivals.splice(0),
    'desktop.setPreference': ({ key, value }) =>
      settings.change({ preferences: { ...settings.value.preferences, [key]: value } }),
    'desktop.setTheme': (theme) => {
      nativeTheme.themeSource = theme;
      settings.change({ theme });
    },
    'desktop.setMenu': (entries) => setNativeMenu(entries, onCommand),
    'desktop.chooseFiles': async ({ multiple, folders, ...options }) => {
      const { canceled, filePaths } = await dialog.showOpenDialog(window, {
        ...options,
        defaultPath: folder.defaultPath(options.defaultPath),
        properties: [folders ? 'openDirectory' : 'openFile', ...(multiple ? (['multiSelections'] as const) : [])],
      });
      folder.noteChosen(filePaths[0]);
      return canceled ? [] : filePaths;
    },
    'desktop.chooseSavePath': async (options) => {
      const path = await chooseSavePath(window, { ...options, defaultPath: folder.defaultPath(options.defaultPath) });
      folder.noteChosen(path ?? undefined);
      return path;
    },
    'desktop.showInFolder': ({ path }) => shell.showItemInFolder(path),
    'desktop.copy': ({ text }) => clipboard.writeText(text),
    'desktop.readClipboard': () => clipboard.readText(),
  };
}
