import { app, type BrowserWindow, nativeTheme, session } from 'electron';
import { isCaptureName } from '../../src-shared/capture-name.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { PUSH_CHANNEL, type WindowPushes } from '../../src-shared/ipc/desktop-bridge.ts';
import type { Arrival } from '../../src-shared/ipc/desktop-calls.ts';
import type { ListenStatus } from '../../src-shared/ipc/proxy-calls.ts';
import { type AppArguments, faultOfFile } from '../cli/app-flags.ts';
import { hostPort } from '../http/raw/origin.ts';
import { openThreadedInspector, type ThreadedInspector } from '../inspector/threaded-inspector.ts';
import { desktopHandlers } from './desktop-handlers.ts';
import { answerWindow } from './ipc.ts';
import { openMainWindow } from './main-window.ts';
import { setNativeMenu } from './native-menu.ts';
import { confineSession } from './page-origin.ts';
import { batchPushes } from './push-batches.ts';
import { WindowSettings } from './window-settings.ts';

function announce(status: ListenStatus): void {
  if (status.state === 'failed') process.stderr.write(`roundtrip: ${status.message}\n`);
  if (status.state !== 'listening') return;
  process.stderr.write(`listening on ${hostPort(status.host, status.port)}\n`);
}

/** The inspector, and the one window on it. */
export class DesktopApp {
  readonly #dataDir: string;
  readonly #arrivals: Arrival[] = [];
  readonly #batch = batchPushes((batch) => this.#livePage()?.send(PUSH_CHANNEL, batch));
  readonly #settings: WindowSettings;
  #window: BrowserWindow | undefined;
  #opening: Promise<ThreadedInspector> | undefined;

  constructor(dataDir: string) {
    this.#dataDir = dataDir;
    this.#settings = new WindowSettings(dataDir, (message) => this.report(message));
  }

  /** Rejects if there is nothing to show a window on, as when the settings are refused. */
  async start(args: AppArguments): Promise<void> {
    this.#opening = this.#open(args);
    const [inspector] = await Promise.all([this.#opening, app.whenReady()]);
    nativeTheme.themeSource = this.#settings.value.theme;
    confineSession(session.defaultSession);
    const onCommand = (id: string) => this.#push('desktop.command', id);
    setNativeMenu([], onCommand);
    const window = openMainWindow(this.#settings);
    this.#window = window;
    const desktop = { window, dataDir: this.#dataDir, settings: this.#settings, arrivals: this.#arrivals, onCommand };
    answerWindow(() => this.#livePage(), desktopHandlers(desktop), inspector);
    await inspector.listen(args.address);
  }

  /** Hands a file to the window, now or when it has loaded. */
  openFile(path: string): void {
    const fault = faultOfFile(path);
    if (fault === undefined) this.#arrive({ kind: 'file', path });
    else this.report(fault);
  }

  /** Tells the user, in the window and on stderr. */
  report(message: string): void {
    process.stderr.write(`roundtrip: ${message}\n`);
    this.#arrive({ kind: 'problem', message });
  }

  raise(): void {
    if (!this.#window || this.#window.isDestroyed()) return;
    if (this.#window.isMinimized()) this.#window.restore();
    this.#window.show();
    this.#window.focus();
  }

  /** Ends every session and saves everything. */
  async close(): Promise<void> {
    this.#settings.flush();
    await (await this.#opening?.catch(() => undefined))?.close();
  }

  /** A capture that is refused is reported, and the app starts on its own recording instead. */
  async #open({ file, network }: AppArguments): Promise<ThreadedInspector> {
    const open = (capturePath?: string) =>
      openThreadedInspector({ dataDir: this.#dataDir, interactive: true, network, capturePath }, (notice) => {
        if ('fault' in notice) return this.report(`internal fault: ${notice.fault}`);
        if (notice.push === 'proxy.status') announce(notice.payload as ListenStatus);
        this.#batch(notice.push, notice.payload);
      });
    if (file === undefined) return open();
    if (!isCaptureName(file) || faultOfFile(file) !== undefined) {
      this.openFile(file);
      return open();
    }
    return open(file).catch(async (error: unknown) => {
      const inspector = await open();
      this.report(messageOf(error));
      return inspector;
    });
  }

  #arrive(arrival: Arrival): void {
    // A fault that repeats must not grow without bound while no page takes it.
    if (this.#arrivals.length < 100) this.#arrivals.push(arrival);
    this.#push('desktop.arrived', null);
  }

  #push<Name extends keyof WindowPushes>(name: Name, payload: WindowPushes[Name]): void {
    this.#batch(name, payload);
  }

  #livePage() {
    const window = this.#window;
    return window && !window.isDestroyed() && !window.webContents.isCrashed() ? window.webContents : undefined;
  }
}
