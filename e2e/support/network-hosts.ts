// Computers for a test: network namespaces that reach nothing but each other, and that end with the test.
import { spawnSync } from 'node:child_process';
import { Program, type ProgramOptions, type ProgramResult, succeeded } from './programs.ts';

/** It takes Linux and root. */
export const canMakeHosts = spawnSync('unshare', ['--net', 'true']).status === 0;

export class NetworkHost {
  readonly #pid: number;
  #links = 0;

  private constructor(pid: number) {
    this.#pid = pid;
  }

  /** A new host with loopback alone. It lasts as long as a process that waits for this one's pipe to close. */
  static async create(): Promise<NetworkHost> {
    const keeper = new Program('unshare', ['--net', 'sh', '-c', 'echo "made $$"; exec cat']);
    const [, pid] = await keeper.waitFor(/made (\d+)\n/);
    const host = new NetworkHost(Number(pid));
    await host.#ip('link set lo up');
    return host;
  }

  /** The host that this process is on. Only for a process that a test has put in a namespace of its own. */
  static own(): NetworkHost {
    return new NetworkHost(process.pid);
  }

  /** The words that run a command on this host. */
  get prefix(): string[] {
    return ['nsenter', '--target', String(this.#pid), '--net'];
  }

  start(program: string, args: readonly string[], options?: ProgramOptions): Program {
    return new Program('nsenter', [...this.prefix.slice(1), program, ...args], options);
  }

  run(program: string, args: readonly string[], options?: ProgramOptions): Promise<ProgramResult> {
    return this.start(program, args, { input: '', ...options }).exited;
  }

  curl(args: readonly string[]): Promise<ProgramResult> {
    return this.run('curl', ['-q', '--silent', '--show-error', ...args]);
  }

  /** Makes a host that is joined to this one alone. On that /24, this host is `network.1` and the new one `network.2`. */
  async neighbour(network: string): Promise<NetworkHost> {
    const other = await NetworkHost.create();
    const adapter = `eth${this.#links++}`;
    await this.#ip(
      `link add ${adapter} type veth peer name uplink netns ${other.#pid}`,
      `address add ${network}.1/24 dev ${adapter}`,
      `link set ${adapter} up`,
    );
    await other.#ip(`address add ${network}.2/24 dev uplink`, 'link set uplink up');
    return other;
  }

  async #ip(...commands: string[]): Promise<void> {
    await succeeded(this.run('ip', ['-batch', '-'], { input: `${commands.join('\n')}\n` }));
  }
}
