import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../src-shared/failure.ts';
import { checkedRange } from '../devices/address-ranges.ts';
import { checkedHostPattern } from '../devices/host-patterns.ts';
import type { NetworkOverrides } from '../devices/network-overrides.ts';
import { parseReverseTarget, parseUpstreamProxy } from '../devices/setting-urls.ts';
import { collect, parsePort, UsageError } from './usage.ts';

interface HostFile {
  readonly host: string;
  readonly file: string;
}

/** The options that `addUpstreamFlags` adds. */
export interface UpstreamFlags {
  readonly upstreamProxy?: string;
  readonly upstreamBypass?: readonly string[];
  readonly upstreamCa?: readonly string[];
  readonly insecure?: boolean;
  readonly insecureHost?: readonly string[];
  readonly clientCert?: readonly HostFile[];
  readonly clientKey?: readonly HostFile[];
}

/** The options that `addListenFlags` adds. */
export interface ListenFlags {
  readonly port?: number;
  readonly host?: string;
  readonly allow?: readonly string[];
  readonly allowLoopback?: boolean;
  readonly reverse?: string;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly passThrough?: readonly string[];
}

function argument<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(`${messageOf(error).replace(/^./, (first) => first.toUpperCase())}.`);
    }
  };
}

/** For a flag that takes a list with commas, and can be repeated. */
function listOf(check: (item: string) => string) {
  return (text: string, earlier: readonly string[] = []) => [
    ...earlier,
    ...text.split(',').map((item) => argument(check)(item.trim())),
  ];
}

const hosts = listOf(checkedHostPattern);

function hostFiles(text: string, earlier: readonly HostFile[] = []): HostFile[] {
  const [, host, file] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (host === undefined || file === undefined) {
    throw new InvalidArgumentError('Write the host, "=" and the file, as in api.example.com=client.pem.');
  }
  return [...earlier, { host: argument(checkedHostPattern)(host), file: resolve(file) }];
}

function listenHost(text: string): string {
  const host = text.replace(/^\[(.*)\]$/, '$1');
  if (isIP(host) !== 0 || /^(?![\d.]+$)[\w.-]+$/.test(host)) return host;
  throw new InvalidArgumentError('Give an address with no port, such as 0.0.0.0 for every network.');
}

/** Where the port listens, who may use it, and what is recorded. */
export function addListenFlags(command: Command): Command {
  const target = argument((text) => parseReverseTarget(text).href);
  return command
    .option('--port <number>', 'the port to listen on; 0 picks a free one (default: 8888)', parsePort)
    .option('--host <address>', 'the address to listen on; 0.0.0.0 is every network (default: 127.0.0.1)', listenHost)
    .option('--allow <cidr>', 'let in devices with these addresses, such as 192.168.1.0/24', listOf(checkedRange))
    .option('--allow-loopback', "let those devices reach this computer's loopback services")
    .option('--reverse <url>', 'send requests that are not addressed to a proxy to this origin', target)
    .option('--include <hosts>', 'decrypt and record only these hosts, such as api.test,*.shop.test', hosts)
    .option('--exclude <hosts>', 'forward these hosts without decrypting or recording them', hosts)
    .option('--pass-through <hosts>', 'leave the TLS of these hosts untouched, and record only the tunnel', hosts);
}

/** How origins are reached. */
export function addUpstreamFlags(command: Command): Command {
  const proxy = argument((text) => parseUpstreamProxy(text).href);
  return command
    .option(
      '--upstream-proxy <url>',
      'go through an http, https, socks5 or socks5h proxy, with any user:password@',
      proxy,
    )
    .option('--upstream-bypass <hosts>', 'reach these hosts without the upstream proxy', hosts)
    .option('--upstream-ca <pem>', 'also trust the CAs in this file', collect)
    .option('--insecure', "do not verify any origin's certificate")
    .option('--insecure-host <hosts>', 'do not verify the certificates of these hosts', hosts)
    .option(
      '--client-cert <host=file>',
      'present this PEM or PKCS#12 certificate to that host; ROUNDTRIP_CLIENT_PASSPHRASE unlocks it',
      hostFiles,
    )
    .option('--client-key <host=file>', "that certificate's key, if it is in a file of its own", hostFiles);
}

/** Takes the options of a command that has either set of flags, or both. The files are read when the inspector opens. */
export function networkOverrides(flags: ListenFlags & UpstreamFlags): NetworkOverrides {
  const { clientCert = [], clientKey = [] } = flags;
  const stray = clientKey.find((key) => !clientCert.some(({ host }) => host === key.host));
  if (stray !== undefined) throw new UsageError(`--client-key names ${stray.host}, but no --client-cert does`);
  return {
    allow: flags.allow,
    allowLoopback: flags.allowLoopback,
    reverse: flags.reverse,
    include: flags.include,
    exclude: flags.exclude,
    passThrough: flags.passThrough,
    upstreamProxy: flags.upstreamProxy,
    bypass: flags.upstreamBypass,
    upstreamCaFiles: flags.upstreamCa?.map((file) => resolve(file)),
    unverified: flags.insecure ? ['*'] : flags.insecureHost,
    clientCertificates: clientCert.map(({ host, file }) => ({
      host,
      certFile: file,
      keyFile: clientKey.find((key) => key.host === host)?.file,
      passphrase: process.env.ROUNDTRIP_CLIENT_PASSPHRASE,
    })),
  };
}
