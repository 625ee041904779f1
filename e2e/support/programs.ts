import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { findProgram } from '../../build/machine/commands.js';
import { onCleanUp } from './cleanup.ts';

export interface ProgramOptions {
  cwd?: string;
  /** Added to the environment. `undefined` removes a variable. */
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
}

export interface ProgramResult {
  /** The exit status, or null when a signal ended the program. */
  status: number | null;
  stdout: string;
  stderr: string;
  stdoutBytes: Buffer;
}

/** This process's environment without the machine's own proxy settings, which would send test traffic elsewhere. */
export function testEnvironment(more: NodeJS.ProcessEnv = {}): Record<string, string> {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(https?|all|no)_proxy$/i.test(name));
  const all = Object.entries({ ...Object.fromEntries(inherited), ...more });
  return Object.fromEntries(all.flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])));
}

/** Only ends a wait that hangs: installing packages on a busy machine is silent for minutes. */
const longestSilenceMs = 300_000;

/** A child process whose output is kept. It is killed at clean-up if it still runs. */
export class Program {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<ProgramResult>;
  readonly #stdout: Buffer[] = [];
  readonly #stderr: Buffer[] = [];
  readonly #activity = new EventEmitter().setMaxListeners(0);
  #ended = false;

  constructor(program: string, args: readonly string[], { cwd, env, input }: ProgramOptions = {}) {
    this.child = spawn(findProgram(program) ?? program, args, { cwd, env: testEnvironment(env) });
    onCleanUp(() => this.child.kill('SIGKILL'));
    const keepIn = (pieces: Buffer[]) => (piece: Buffer) => {
      pieces.push(piece);
      this.#activity.emit('change');
    };
    this.child.stdout.on('data', keepIn(this.#stdout));
    this.child.stderr.on('data', keepIn(this.#stderr));
    this.child.on('error', (error) => this.#stderr.push(Buffer.from(error.message)));
    // A program may exit without reading its input.
    this.child.stdin.on('error', () => {});
    if (input !== undefined) this.child.stdin.end(input);
    this.exited = new Promise((resolve) => {
      this.child.on('close', (status) => {
        this.#ended = true;
        this.#activity.emit('change');
        resolve({ status, stdout: this.stdout, stderr: this.stderr, stdoutBytes: Buffer.concat(this.#stdout) });
      });
    });
  }

  get stdout(): string {
    return Buffer.concat(this.#stdout).toString();
  }

  get stderr(): string {
    return Buffer.concat(this.#stderr).toString();
  }

  /** Resolves once stdout or stderr matches, and rejects with the output if the program ends or falls silent first. */
  async waitFor(pattern: RegExp): Promise<RegExpExecArray> {
    for (;;) {
      const match = pattern.exec(this.stderr) ?? pattern.exec(this.stdout);
      if (match) return match;
      const failure = (what: string) =>
        new Error(`${this.child.spawnargs.join(' ')} ${what} before ${pattern}:\n${this.stderr}${this.stdout}`);
      if (this.#ended) throw failure('ended');
      await once(this.#activity, 'change', { signal: AbortSignal.timeout(longestSilenceMs) }).catch(() => {
        throw failure('fell silent');
      });
    }
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<ProgramResult> {
    this.child.kill(signal);
    return this.exited;
  }
}

export const listeningLine = /listening on \S+:(\d+)\s/;

export type ListeningProgram = Program & { port: number };

/** Waits until the program prints `listening on HOST:PORT`. */
export async function listening(program: Program): Promise<ListeningProgram> {
  const [, port] = await program.waitFor(listeningLine);
  return Object.assign(program, { port: Number(port) });
}

/** Runs a program to its end. A failure is a result, not an error. */
export function runProgram(program: string, args: readonly string[], options?: ProgramOptions): Promise<ProgramResult> {
  return new Program(program, args, { input: '', ...options }).exited;
}

/** The result of a program that must succeed. */
export async function succeeded(running: Promise<ProgramResult>): Promise<ProgramResult> {
  const result = await running;
  if (result.status !== 0) throw new Error(`exit status ${result.status}:\n${result.stderr}${result.stdout}`);
  return result;
}

/** Real curl, quiet but for errors, and deaf to the user's .curlrc. */
export function curl(args: readonly string[], options?: ProgramOptions): Promise<ProgramResult> {
  return runProgram('curl', ['-q', '--silent', '--show-error', ...args], options);
}
