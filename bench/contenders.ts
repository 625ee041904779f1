import { resolve } from 'node:path';
import { tempDir, tempFile } from '../e2e/support/cleanup.ts';
import { freePort } from '../e2e/support/free-port.ts';
import { startGo } from '../e2e/support/go.ts';
import { type Nginx, startNginx } from '../e2e/support/nginx.ts';
import { curl, type ListeningProgram, listening, Program, succeeded } from '../e2e/support/programs.ts';
import { startCapture } from '../e2e/support/roundtrip.ts';
import { programFile } from './load.ts';
import { installPeer } from './peer-packages.ts';
import type { Settings } from './scenario.ts';
import { openApp } from './window-driver.ts';

export interface RunningProxy {
  port: number;
  pid: number | undefined;
  /** Ours only: stops it, and gives the capture that it wrote. */
  finish?(): Promise<string>;
}

export type StartProxy = (origin: Nginx, settings: Settings) => Promise<RunningProxy>;

export const smallPath = '/1k';

/** nginx with 1 KB at `smallPath`, and at every path below it. */
export function startOrigin(): Promise<Nginx> {
  return startNginx({ server: `location ${smallPath} { return 200 "${'x'.repeat(1024)}"; }` });
}

const asProxy = ({ port, child }: ListeningProgram): RunningProxy => ({ port, pid: child.pid });

export function startNodeProgram(name: string, ...args: string[]): Promise<ListeningProgram> {
  return listening(new Program(process.execPath, [programFile(name), ...args]));
}

export async function relay({ port }: { port: number }): Promise<RunningProxy> {
  return asProxy(await startNodeProgram('relay.js', String(port)));
}

export const goProxy: StartProxy = async ({ url }) => asProxy(await startGo(programFile('peer.go'), ['proxy', url]));

export const mockttp: StartProxy = async () =>
  asProxy(await startNodeProgram('mockttp.js', await installPeer('mockttp'), String(await freePort())));

export const mitmproxy =
  (mitmdump: string): StartProxy =>
  async ({ url }) => {
    const port = await freePort();
    const address = ['--listen-host', '127.0.0.1', '--listen-port', String(port)];
    const files = ['--set', `confdir=${tempDir()}`, '-w', tempFile('flows')];
    const { child } = new Program(mitmdump, ['--quiet', '--ssl-insecure', ...address, ...files]);
    const untilListening = ['--retry', '60', '--retry-delay', '1', '--retry-connrefused'];
    await succeeded(curl([...untilListening, '--proxy', `127.0.0.1:${port}`, url + smallPath]));
    return { port, pid: child.pid };
  };

/** `roundtrip capture`, recording everything and verifying the origin's certificate. */
export async function commandLine(origin: Nginx, { profileFolder }: Settings, args: string[] = []) {
  const profiling = profileFolder && resolve(process.env.INIT_CWD ?? '.', profileFolder);
  const nodeFlags = profiling ? ['--cpu-prof', `--cpu-prof-dir=${profiling}`] : [];
  const capture = await startCapture(['--quiet', '--upstream-ca', origin.caFile, ...args], { nodeFlags });
  return { ...asProxy(capture), finish: () => succeeded(capture.stop()).then(() => capture.file) };
}

export const desktopApp: StartProxy = () => openApp();
