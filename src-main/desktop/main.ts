import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { CommanderError } from 'commander';
import { app, dialog } from 'electron';
import { z } from 'zod';
import manifest from '../../package.json' with { type: 'json' };
import { messageOf } from '../../src-shared/failure.ts';
import { parseAppArguments } from '../cli/app-flags.ts';
import { prepareDataDir } from '../storage/data-dir.ts';
import { DesktopApp } from './desktop-app.ts';
import { registerPageScheme } from './page-origin.ts';

/** What a second app on the same data folder hands to the first. */
const handover = z.object({ file: z.string() });

/** The command line without the executable and, when that is a bare Electron, without the app's folder. */
function ownArguments(): string[] {
  const args = process.argv.slice(1);
  return process.defaultApp ? args.slice(args.findIndex((arg) => !arg.startsWith('-')) + 1) : args;
}

/** Hands `file` to the app that has this data folder already, if there is one. */
function handOver(file: string | undefined): boolean {
  if (app.requestSingleInstanceLock(file === undefined ? {} : { file })) return false;
  // The lock is also refused where a full disk has no room for it. Chromium keeps it as a link, except on Windows.
  const link = join(app.getPath('userData'), 'SingletonLock');
  return process.platform === 'win32' || lstatSync(link, { throwIfNoEntry: false }) !== undefined;
}

async function refuseToStart(error: unknown): Promise<void> {
  if (error instanceof CommanderError) return app.exit(error.exitCode === 0 ? 0 : 2);
  process.stderr.write(`roundtrip: ${messageOf(error)}\n`);
  await app.whenReady();
  await dialog.showMessageBox({
    type: 'error',
    title: 'Roundtrip',
    message: 'Roundtrip cannot start',
    detail: messageOf(error),
  });
  app.exit(1);
}

function quitOnSignal(): void {
  // A logout signals Chromium's other processes too, and without them it would abort this one in the middle of saving.
  app.commandLine.appendSwitch('disable-gpu-process-crash-limit');
  app.quit();
}

/** However the app is asked to end, it ends only once everything is saved. */
function saveOnQuit(desktop: DesktopApp): void {
  let saving = false;
  app.on('will-quit', (event) => {
    event.preventDefault();
    if (saving) return;
    saving = true;
    desktop.close().then(
      () => app.exit(0),
      (error: unknown) => {
        process.stderr.write(`roundtrip: ${messageOf(error)}\n`);
        app.exit(1);
      },
    );
  });
  app.on('window-all-closed', () => app.quit());
  // Electron's own handlers are set as it gets ready, and end the process at once on a second signal, which Ctrl-C
  // under npm sends. These replace them.
  void app.whenReady().then(() => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, quitOnSignal);
  });
}

async function main(): Promise<void> {
  const args = parseAppArguments(ownArguments(), manifest.version);
  const dataDir = prepareDataDir(args.dataDir);
  // The lock on a single instance is kept in userData, so there is one app for each data folder.
  app.setPath('userData', join(dataDir, 'electron'));
  if (handOver(args.file)) {
    process.stderr.write(`Roundtrip is already running on ${dataDir}: see its window.\n`);
    return app.exit(0);
  }
  registerPageScheme();
  // The system's proxy may be this very app, and Chromium has nothing to look up or fetch.
  app.commandLine.appendSwitch('no-proxy-server');
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND, EXCLUDE localhost');

  const desktop = new DesktopApp(dataDir);
  saveOnQuit(desktop);
  // Electron's own answer is a dialog that blocks this thread, and with it the window.
  process.on('uncaughtException', (error) => desktop.report(`internal fault: ${error.stack ?? messageOf(error)}`));
  // A terminal that has gone must not take the app with it.
  process.stderr.on('error', () => {});
  app.on('second-instance', (_event, _argv, _folder, data) => {
    const file = handover.safeParse(data).data?.file;
    if (file !== undefined) desktop.openFile(file);
    desktop.raise();
  });
  app.on('open-file', (event, path) => {
    event.preventDefault();
    desktop.openFile(path);
    desktop.raise();
  });
  await desktop.start(args);
}

// Not awaited: Electron gets ready only after this module has finished.
main().catch(refuseToStart);
