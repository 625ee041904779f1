import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { type BrowserWindow, dialog, type SaveDialogOptions } from 'electron';

async function ask(window: BrowserWindow, options: SaveDialogOptions): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    ...options,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? null : filePath;
}

/**
 * The system's Save dialog. A name typed with no ending gets the filter's, which GTK does not add. If that file exists,
 * the dialog comes back with the whole name, so that nothing is replaced unasked.
 */
export async function chooseSavePath(window: BrowserWindow, options: SaveDialogOptions): Promise<string | null> {
  const path = await ask(window, options);
  const extension = options.filters?.[0]?.extensions[0];
  if (path === null || extension === undefined || extname(path) !== '') return path;
  const whole = `${path}.${extension}`;
  return existsSync(whole) ? ask(window, { ...options, defaultPath: whole }) : whole;
}
