import { z } from 'zod';
import { call } from './call.ts';

/** A device that the user has answered for. It is known by its address. */
export interface KnownDevice {
  readonly address: string;
  readonly name: string;
  readonly allowed: boolean;
  /** Whether it may reach this computer's loopback services. */
  readonly loopback: boolean;
}

export interface DeviceList {
  /** The addresses of the devices that wait for an answer, the oldest first. */
  readonly held: readonly string[];
  readonly known: readonly KnownDevice[];
}

export interface CertificateLabel {
  readonly name: string;
  /** Milliseconds since the epoch. */
  readonly expiresAt: number;
}

export interface SetupFacts {
  /** Where other devices can find this computer, the likeliest first. */
  readonly addresses: ReadonlyArray<{ readonly address: string; readonly adapter: string }>;
  readonly authority: CertificateLabel & { readonly fingerprint: string };
  /** The names of the installed browsers that can be launched. */
  readonly browsers: readonly string[];
}

const hostList = z.enum(['include', 'exclude', 'passThrough', 'bypass', 'unverified']);
export type HostList = z.infer<typeof hostList>;

const shell = z.enum(['posix', 'powershell']);
export type Shell = z.infer<typeof shell>;

/** The saved settings, without their secrets. */
export interface NetworkView {
  readonly listen: { readonly host: string; readonly port: number };
  readonly reverse: string | null;
  readonly upstreamProxy: { readonly url: string; readonly username: string; readonly hasPassword: boolean } | null;
  readonly hosts: Readonly<Record<HostList, readonly string[]>>;
  readonly authorities: ReadonlyArray<CertificateLabel & { readonly fingerprint: string }>;
  readonly clientCertificates: ReadonlyArray<CertificateLabel & { readonly host: string }>;
  /** The flags of this run, which hold on top of what is saved. */
  readonly flags: readonly string[];
  readonly keyLogFile: string | null;
}

const text = z.string().max(4096);
const address = z.string().max(100);

export const deviceCalls = {
  'devices.list': call(z.void()).returns<DeviceList>(),
  /** Answers for a held device, or changes a known one. What is left out stays. Losing a permission ends its sessions. */
  'devices.set': call(
    z.object({
      address,
      name: z.string().max(60).optional(),
      allowed: z.boolean().optional(),
      loopback: z.boolean().optional(),
    }),
  ).returns(),
  /** Ends the device's sessions. It is held again when it next connects. */
  'devices.forget': call(z.object({ address })).returns(),
  /** Ends the sessions of every client but this computer's own, and drops the open questions. */
  'devices.disconnectAll': call(z.void()).returns(),
  'devices.setup': call(z.void()).returns<SetupFacts>(),
  'devices.launchBrowser': call(z.object({ name: text })).returns(),
  /** The lines that point a terminal's programs at the port. */
  'devices.environment': call(z.object({ shell })).returns<string>(),

  'network.settings': call(z.void()).returns<NetworkView>(),
  /** Where to listen at the next start. What is left out stays as it is. */
  'network.saveAddress': call(
    z.object({ host: address.min(1).optional(), port: z.int().min(0).max(65535).optional() }),
  ).returns(),
  'network.setReverse': call(z.object({ url: text.nullable() })).returns(),
  /** With no `password`, the saved one is kept for the same proxy and user. */
  'network.setUpstreamProxy': call(
    z.object({ url: text.nullable(), username: text.default(''), password: text.optional() }),
  ).returns(),
  /** Adds hosts or patterns to a list, as in `{ list: 'passThrough', hosts: ['api.test'] }`. */
  'network.addHosts': call(z.object({ list: hostList, hosts: z.array(text).max(1000) })).returns(),
  'network.removeHost': call(z.object({ list: hostList, host: text })).returns(),
  'network.addAuthorities': call(z.object({ file: text })).returns(),
  'network.removeAuthority': call(z.object({ fingerprint: text })).returns(),
  'network.addClientCertificate': call(
    z.object({ host: text, certFile: text, keyFile: text.optional(), passphrase: text.optional() }),
  ).returns(),
  'network.removeClientCertificate': call(z.object({ host: text })).returns(),
};

export interface DevicePushes {
  'devices.list': DeviceList;
  /** With no window to ask in: a device that `--allow` does not cover was turned away, for the first time. */
  'devices.refused': { readonly address: string };
  'network.settings': NetworkView;
}
