import { z } from 'zod';
import { messageOf } from '../../src-shared/failure.ts';
import { readCertificates, readClientIdentity } from '../certs/certificate-files.ts';
import { checkedHostPattern } from './host-patterns.ts';
import type { NetworkOverrides } from './network-overrides.ts';
import { parseReverseTarget, parseUpstreamProxy } from './setting-urls.ts';

/** A string that `check` accepts, in the form that `check` gives it. */
function checkedString(check: (text: string) => string) {
  return z.string().transform((text, context) => {
    try {
      return check(text);
    } catch (error) {
      context.addIssue(messageOf(error));
      return z.NEVER;
    }
  });
}

const host = checkedString(checkedHostPattern);
const hosts = z.array(host).default([]);
const url = (parse: (text: string) => URL) =>
  checkedString((text) => parse(text).href)
    .nullable()
    .default(null);
const identity = z.union([
  z.object({ cert: z.string(), key: z.string() }),
  z.object({ pfx: z.string(), passphrase: z.string() }),
]);
/** Kept beside a certificate so that listing it needs no parsing and no passphrase. */
const label = { name: z.string(), expiresAt: z.number() };

export const networkSettingsSchema = z.object({
  listen: z
    .object({ host: z.string().min(1), port: z.int().min(0).max(65535) })
    .default({ host: '127.0.0.1', port: 8888 }),
  reverse: url(parseReverseTarget),
  upstreamProxy: url(parseUpstreamProxy),
  include: hosts,
  exclude: hosts,
  passThrough: hosts,
  bypass: hosts,
  unverified: hosts,
  authorities: z.array(z.object({ pem: z.string(), fingerprint: z.string(), ...label })).default([]),
  clientCertificates: z.array(z.object({ host, identity, ...label })).default([]),
});

/** What the window has saved. Certificates are copied in, so the files that they came from may go away. */
export type NetworkSettings = z.infer<typeof networkSettingsSchema>;

/** The settings that decide where traffic goes. */
export type TrafficSettings = Omit<NetworkSettings, 'listen' | 'authorities' | 'clientCertificates'> & {
  readonly authorities: ReadonlyArray<{ readonly pem: string }>;
  readonly clientCertificates: ReadonlyArray<Pick<NetworkSettings['clientCertificates'][number], 'host' | 'identity'>>;
};

/** Reads the files that the flags name. */
export function settingsFromFlags(flags: NetworkOverrides): TrafficSettings {
  return {
    reverse: flags.reverse ?? null,
    upstreamProxy: flags.upstreamProxy ?? null,
    include: [...(flags.include ?? [])],
    exclude: [...(flags.exclude ?? [])],
    passThrough: [...(flags.passThrough ?? [])],
    bypass: [...(flags.bypass ?? [])],
    unverified: [...(flags.unverified ?? [])],
    authorities: (flags.upstreamCaFiles ?? []).flatMap(readCertificates).map((each) => ({ pem: each.toString() })),
    clientCertificates: (flags.clientCertificates ?? []).map((files) => ({
      host: files.host,
      identity: readClientIdentity(files),
    })),
  };
}

/** A flag replaces a saved URL, and adds to a saved list. */
export function combinedSettings(flags: TrafficSettings, saved: TrafficSettings): TrafficSettings {
  return {
    reverse: flags.reverse ?? saved.reverse,
    upstreamProxy: flags.upstreamProxy ?? saved.upstreamProxy,
    include: [...flags.include, ...saved.include],
    exclude: [...flags.exclude, ...saved.exclude],
    passThrough: [...flags.passThrough, ...saved.passThrough],
    bypass: [...flags.bypass, ...saved.bypass],
    unverified: [...flags.unverified, ...saved.unverified],
    authorities: [...flags.authorities, ...saved.authorities],
    clientCertificates: [...flags.clientCertificates, ...saved.clientCertificates],
  };
}
