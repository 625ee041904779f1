import type { NetworkView } from '../../src-shared/ipc/device-calls.ts';
import type { NetworkOverrides } from './network-overrides.ts';
import type { NetworkSettings } from './network-settings.ts';
import { parseUpstreamProxy } from './setting-urls.ts';

function proxyView(text: string): NonNullable<NetworkView['upstreamProxy']> {
  const { protocol, host, username, password } = parseUpstreamProxy(text);
  return { url: `${protocol}//${host}`, username: decodeURIComponent(username), hasPassword: password !== '' };
}

function describeFlags(flags: NetworkOverrides): string[] {
  const values = {
    allow: flags.allow,
    reverse: flags.reverse && [flags.reverse],
    include: flags.include,
    exclude: flags.exclude,
    'pass-through': flags.passThrough,
    'upstream-proxy': flags.upstreamProxy && [proxyView(flags.upstreamProxy).url],
    'upstream-bypass': flags.bypass,
    'upstream-ca': flags.upstreamCaFiles,
    'insecure-host': flags.unverified,
    'client-cert': flags.clientCertificates?.map(({ host, certFile }) => `${host}=${certFile}`),
  };
  return Object.entries(values)
    .flatMap(([flag, list]) => (list && list.length > 0 ? [`--${flag} ${list.join(',')}`] : []))
    .map((flag) => (flag === '--insecure-host *' ? '--insecure' : flag))
    .concat(flags.allowLoopback ? ['--allow-loopback'] : []);
}

/** What the window may know: no password, passphrase or key. */
export function networkView(saved: NetworkSettings, flags: NetworkOverrides, keyLogFile: string | null): NetworkView {
  const { listen, reverse, include, exclude, passThrough, bypass, unverified } = saved;
  return {
    listen,
    reverse,
    upstreamProxy: saved.upstreamProxy === null ? null : proxyView(saved.upstreamProxy),
    hosts: { include, exclude, passThrough, bypass, unverified },
    authorities: saved.authorities.map(({ name, expiresAt, fingerprint }) => ({ name, expiresAt, fingerprint })),
    clientCertificates: saved.clientCertificates.map(({ name, expiresAt, host }) => ({ name, expiresAt, host })),
    flags: describeFlags(flags),
    keyLogFile,
  };
}
