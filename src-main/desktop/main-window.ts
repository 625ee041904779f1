import { join } from 'node:path';
import { BrowserWindow, dialog, nativeTheme, type Rectangle, screen, type WebContents } from 'electron';
import icon from '../../build/package/icon.png?asset';
import { showEditMenu } from './native-menu.ts';
import { PAGE_URL } from './page-origin.ts';
import type { WindowSettings } from './window-settings.ts';

/** More crashes than this within a minute are not answered with a reload until the user asks. */
const MOST_CRASHES = 5;

/** The remembered place, moved onto a screen that is still there. */
function placeOf(bounds: Rectangle | undefined): Partial<Rectangle> {
  const area = (bounds ? screen.getDisplayMatching(bounds) : screen.getPrimaryDisplay()).workArea;
  const width = Math.min(bounds?.width ?? 1440, area.width);
  const height = Math.min(bounds?.height ?? 900, area.height);
  if (!bounds) return { width, height };
  const x = Math.max(area.x, Math.min(bounds.x, area.x + area.width - width));
  const y = Math.max(area.y, Math.min(bounds.y, area.y + area.height - height));
  return { x, y, width, height };
}

/** The page can be reloaded, and can show a preview from text that it holds. It can go nowhere else. */
function forbidNavigation(page: WebContents): void {
  page.setWindowOpenHandler(() => ({ action: 'deny' }));
  page.on('will-attach-webview', (event) => event.preventDefault());
  page.on('will-frame-navigate', (event) => {
    if (event.url !== (event.isMainFrame ? PAGE_URL : 'about:srcdoc')) event.preventDefault();
  });
}

/** The traffic and the capture live in this process, so a page that has died only needs loading again. */
function reviveAfterCrash(window: BrowserWindow): void {
  let crashes: number[] = [];
  window.webContents.on('render-process-gone', async (_event, { reason }) => {
    if (reason === 'clean-exit') return;
    process.stderr.write(`roundtrip: the window stopped (${reason}); recording goes on\n`);
    crashes = [...crashes.filter((at) => at > Date.now() - 60_000), Date.now()];
    if (crashes.length > MOST_CRASHES) {
      const { response } = await dialog.showMessageBox(window, {
        type: 'error',
        message: 'The window keeps stopping',
        detail: 'Traffic and recording go on, and nothing is lost.',
        buttons: ['Open it again', 'Quit'],
      });
      if (response === 1) return window.close();
    }
    // Loading from inside this event can take the main process down too.
    setImmediate(() => window.isDestroyed() || window.webContents.reload());
  });
}

export function openMainWindow(settings: WindowSettings): BrowserWindow {
  const window = new BrowserWindow({
    ...placeOf(settings.value.bounds),
    minWidth: 800,
    minHeight: 500,
    title: 'Roundtrip',
    icon,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#15171c' : '#ffffff',
    webPreferences: {
      preload: join(import.meta.dirname, '..', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
    },
  });
  if (settings.value.maximized) window.maximize();
  const remember = () => settings.change({ bounds: window.getNormalBounds(), maximized: window.isMaximized() });
  window.on('resize', remember).on('move', remember).on('close', remember);
  window.webContents.on('context-menu', (_event, place) => showEditMenu(place));
  forbidNavigation(window.webContents);
  reviveAfterCrash(window);
  // A load that a crash or a quit cuts short needs no answer of its own.
  window.loadURL(PAGE_URL).catch(() => {});
  return window;
}
