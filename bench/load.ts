import { join } from 'node:path';
import { buildGo } from '../e2e/support/go.ts';
import { runProgram, succeeded } from '../e2e/support/programs.ts';

export interface Load {
  /** Requests that got a 200. */
  answered: number;
  failed: number;
  /** At most so many more were sent, and not waited for. */
  cutOff: number;
  seconds: number;
  /** Only wrk measures it. */
  medianMs?: number;
}

export const rateOf = (load: Load) => load.answered / load.seconds;

export const programFile = (name: string) => join(import.meta.dirname, 'programs', name);

/** Plain HTTP through the proxy at `port`, or straight to the server there when `url` is undefined. */
export async function wrk(port: number, url: string | undefined, seconds: number, connections = 32): Promise<Load> {
  const flags = ['-t1', `-c${connections}`, `-d${seconds}s`, '-s', programFile('through-proxy.lua')];
  const own = `http://127.0.0.1:${port}`;
  const { stdout } = await succeeded(runProgram('wrk', [...flags, own, '--', ...(url ? [url] : [])]));
  return { ...JSON.parse(stdout.slice(stdout.lastIndexOf('{'))), cutOff: connections };
}

export const HTTPS_KINDS = ['HTTP/1.1', 'HTTP/2', 'new handshakes'] as const;

/**
 * 32 of Go's clients, straight to `url` or through a proxy. Unlike hey, they send a valid TLS server name, and count an
 * answer only if it came over the protocol that was asked for.
 */
export async function goClients(
  url: string,
  seconds: number,
  proxy?: { port: number; kind: (typeof HTTPS_KINDS)[number] },
): Promise<Load> {
  const args = ['client', url, String(seconds), ...(proxy ? [`http://127.0.0.1:${proxy.port}`, proxy.kind] : [])];
  return JSON.parse((await succeeded(runProgram(await buildGo(programFile('peer.go')), args))).stdout);
}
