import { join } from 'node:path';
import { builtCommand } from '../../build/bundle.js';
import { tempDir, tempFile } from './cleanup.ts';
import {
  type ListeningProgram,
  listening,
  Program,
  type ProgramOptions,
  type ProgramResult,
  succeeded,
} from './programs.ts';

export interface CommandOptions extends ProgramOptions {
  /** Flags for Node itself. */
  nodeFlags?: string[];
}

/** Variables that move the home folder, so that a test with no `--data-dir` cannot touch the user's own data. */
export function isolatedHome(): NodeJS.ProcessEnv {
  const home = tempDir();
  return { HOME: home, USERPROFILE: home, APPDATA: home, XDG_CONFIG_HOME: undefined, XDG_DATA_HOME: undefined };
}

/** Starts the built command, on the runtime that the tests run on. */
export function spawnRoundtrip(args: readonly string[], options: CommandOptions = {}): Program {
  const env = { ...isolatedHome(), ...options.env };
  return new Program(process.execPath, [...(options.nodeFlags ?? []), builtCommand, ...args], { ...options, env });
}

/** Runs the built command to its end. */
export function roundtrip(args: readonly string[], options?: CommandOptions): Promise<ProgramResult> {
  return spawnRoundtrip(args, { input: '', ...options }).exited;
}

/** What `roundtrip list FILE --json` prints, parsed. */
export async function listExchanges(file: string, args: readonly string[] = []): Promise<Record<string, unknown>[]> {
  const { stdout } = await succeeded(roundtrip(['list', file, '--json', ...args]));
  return stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
}

/** The path of a PEM file with the CA certificate of this data folder. */
export async function caFileOf(dataDir: string): Promise<string> {
  return tempFile('ca.pem', (await succeeded(roundtrip(['ca', '--data-dir', dataDir]))).stdout);
}

export interface RunningCapture extends ListeningProgram {
  /** `http://127.0.0.1:PORT` */
  proxyUrl: string;
  file: string;
  dataDir: string;
  caFile(): Promise<string>;
}

/** Starts `roundtrip capture`, with a free port and a temporary `--out` and `--data-dir` unless `args` names them. */
export async function startCapture(args: readonly string[] = [], options?: CommandOptions): Promise<RunningCapture> {
  const all = [...args];
  function flag(name: string, otherwise: string): string {
    if (!all.includes(name)) all.push(name, otherwise);
    return all[all.indexOf(name) + 1] ?? otherwise;
  }
  flag('--port', '0');
  const dataDir = flag('--data-dir', tempDir());
  const file = flag('--out', join(tempDir(), 'test.rtcap'));
  const program = await listening(spawnRoundtrip(['capture', ...all], options));
  const proxyUrl = `http://127.0.0.1:${program.port}`;
  return Object.assign(program, { proxyUrl, file, dataDir, caFile: () => caFileOf(dataDir) });
}
