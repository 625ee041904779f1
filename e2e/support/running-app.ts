import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { _electron, type ElectronApplication, expect, type Page } from '@playwright/test';
import { root } from '../../build/checkout.js';
import { findElectron, sandboxArguments } from '../../build/electron/runtime.js';
import { tempDir, tempFile } from './cleanup.ts';
import { curl, listeningLine, type ProgramResult, testEnvironment } from './programs.ts';
import { caFileOf, isolatedHome } from './roundtrip.ts';
import { steadyEvaluate } from './steady-evaluate.ts';

export interface LaunchOptions {
  /** More arguments for the app. `--port 0` is added unless they name a port. */
  args?: string[];
  dataDir?: string;
  env?: NodeJS.ProcessEnv;
  /** False for a start that is not expected to listen, as on a taken port. */
  listens?: boolean;
}

type Theme = 'light' | 'dark';

interface Launched {
  electron: ElectronApplication;
  page: Page;
  logFile: string;
}

export function electronExecutable(): string {
  const runtime = findElectron();
  if (!runtime) throw new Error('Electron is not installed. Run the tests with npm test or npm run test:app.');
  return runtime.executable;
}

async function launch({ args = [], env }: LaunchOptions, dataDir: string, errors: string[]): Promise<Launched> {
  const logFile = tempFile('stderr.log');
  const port = args.includes('--port') ? [] : ['--port', '0'];
  const electron = await _electron.launch({
    executablePath: electronExecutable(),
    args: [...sandboxArguments(), join(import.meta.dirname, 'logged-app'), ...port, '--data-dir', dataDir, ...args],
    env: testEnvironment({ ...isolatedHome(), ELECTRON_RUN_AS_NODE: undefined, STDERR_LOG: logFile, ...env }),
    // Playwright would otherwise force the light theme on the page.
    colorScheme: null,
    timeout: 120_000,
  });
  steadyEvaluate(electron);
  const context = electron.context();
  context.setDefaultTimeout(30_000);
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('weberror', (event) => errors.push(event.error().stack ?? event.error().message));
  const page = await electron.firstWindow({ timeout: 120_000 });
  await page.waitForLoadState();
  return { electron, page, logFile };
}

/** The built app on real Electron. `page`, `electron` and `port` change when it restarts. */
export class App {
  readonly dataDir: string;
  /** What the window logged as an error, or threw. A test that expects an error takes it out. */
  readonly errors: string[];
  #options: LaunchOptions;
  #launched: Launched;
  #caFile: Promise<string> | undefined;

  private constructor(options: LaunchOptions, dataDir: string, errors: string[], launched: Launched) {
    this.#options = options;
    this.dataDir = dataDir;
    this.errors = errors;
    this.#launched = launched;
  }

  static async launch(options: LaunchOptions = {}): Promise<App> {
    const dataDir = options.dataDir ?? tempDir();
    const errors: string[] = [];
    const app = new App(options, dataDir, errors, await launch(options, dataDir, errors));
    await app.#ready();
    return app;
  }

  async #ready(): Promise<void> {
    if (this.#options.listens === false) return;
    await expect.poll(() => this.stderr, { timeout: 60_000, intervals: [50] }).toMatch(listeningLine);
  }

  get electron(): ElectronApplication {
    return this.#launched.electron;
  }

  get page(): Page {
    return this.#launched.page;
  }

  /** What the main process has written since it last started. */
  get stderr(): string {
    return existsSync(this.#launched.logFile) ? readFileSync(this.#launched.logFile, 'utf8') : '';
  }

  /** The port that the app last said it listens on. */
  get port(): number {
    const port = [...this.stderr.matchAll(new RegExp(listeningLine, 'g'))].at(-1)?.[1];
    if (!port) throw new Error(`The app is not listening:\n${this.stderr}`);
    return Number(port);
  }

  get proxyUrl(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  caFile(): Promise<string> {
    this.#caFile ??= caFileOf(this.dataDir);
    return this.#caFile;
  }

  /** Real curl through the app's port, trusting the app's CA. */
  async curl(args: readonly string[]): Promise<ProgramResult> {
    const trust = args.some((argument) => argument.startsWith('https:')) ? ['--cacert', await this.caFile()] : [];
    return curl(['--proxy', this.proxyUrl, ...trust, ...args]);
  }

  close(): Promise<void> {
    return this.electron.close();
  }

  /** Quits as a user would, and starts again on the same data folder. */
  async restart(options: LaunchOptions = this.#options): Promise<void> {
    await this.close();
    this.#options = options;
    this.#launched = await launch(options, this.dataDir, this.errors);
    await this.#ready();
  }

  async resize(width: number, height: number): Promise<void> {
    await this.electron.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0]?.setContentSize(size.width, size.height),
      { width, height },
    );
    await expect.poll(() => this.page.evaluate(() => [innerWidth, innerHeight])).toEqual([width, height]);
  }

  /** Acts as the system's light or dark setting. */
  theme(colorScheme: Theme): Promise<void> {
    return this.page.emulateMedia({ colorScheme });
  }

  /** Saves the window as it is in .cache/screenshots, and gives the path. */
  async screenshot(name: string): Promise<string> {
    const path = join(root, '.cache', 'screenshots', `${name}.png`);
    await this.page.screenshot({ path, animations: 'disabled' });
    return path;
  }

  /** Saves NAME-THEME-WIDTH.png in both themes, at a small and a large size. */
  async screenshots(name: string): Promise<void> {
    for (const [width, height] of [
      [1024, 700],
      [1440, 900],
    ] as const) {
      await this.resize(width, height);
      for (const theme of ['dark', 'light'] as const) {
        await this.theme(theme);
        await this.screenshot(`${name}-${theme}-${width}`);
      }
    }
  }

  /** Answers the system's Open dialog from now on. No paths means Cancel. */
  async answerOpenDialog(...paths: string[]): Promise<void> {
    await this.electron.evaluate(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ canceled: filePaths.length === 0, filePaths });
    }, paths);
  }

  /** Answers the system's Save dialog from now on. No path means Cancel. */
  async answerSaveDialog(path = ''): Promise<void> {
    await this.electron.evaluate(({ dialog }, filePath) => {
      dialog.showSaveDialog = async () => ({ canceled: filePath === '', filePath });
    }, path);
  }

  clipboardText(): Promise<string> {
    return this.electron.evaluate(({ clipboard }) => clipboard.readText());
  }
}
