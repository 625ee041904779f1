import type { X509Certificate } from 'node:crypto';
import { join } from 'node:path';
import type { CertificateLabel, HostList } from '../../src-shared/ipc/device-calls.ts';
import { certificateName } from '../certs/authority.ts';
import { certificateOf, type IdentityFiles, readCertificates, readClientIdentity } from '../certs/certificate-files.ts';
import { StoredDocument } from '../storage/stored-document.ts';
import { checkedHostPattern } from './host-patterns.ts';
import { type NetworkSettings, networkSettingsSchema } from './network-settings.ts';
import { parseReverseTarget, parseUpstreamProxy } from './setting-urls.ts';

export function labelOf(certificate: X509Certificate): CertificateLabel {
  return { name: certificateName(certificate), expiresAt: Date.parse(certificate.validTo) };
}

/** The network settings and the changes that the window can make. One that is refused or not saved changes nothing. */
export class SettingsStore {
  readonly #document: StoredDocument<NetworkSettings> | undefined;
  readonly #changed: () => void;
  #current: NetworkSettings;

  /** With no `dataDir` the settings start from their defaults and are not saved. */
  constructor(dataDir: string | undefined, changed: () => void) {
    const format = { name: 'the network settings', version: 1, schema: networkSettingsSchema };
    this.#document = dataDir === undefined ? undefined : new StoredDocument(join(dataDir, 'network.json'), format);
    this.#changed = changed;
    this.#current = this.#document?.read() ?? networkSettingsSchema.parse({});
  }

  get current(): NetworkSettings {
    return this.#current;
  }

  saveAddress({ host = this.#current.listen.host, port = this.#current.listen.port }): void {
    this.#change({ listen: { host, port } });
  }

  setReverse(url: string | null): void {
    this.#change({ reverse: url === null ? null : parseReverseTarget(url).href });
  }

  setUpstreamProxy(text: string | null, username: string, password: string | undefined): void {
    const url = text === null ? null : parseUpstreamProxy(text);
    // Credentials that were pasted with the URL win over those of the form.
    if (url !== null && url.username === '') {
      if (username === '' && password) throw new Error('a password needs a user name');
      const saved = this.#current.upstreamProxy === null ? undefined : new URL(this.#current.upstreamProxy);
      url.username = encodeURIComponent(username);
      const kept = saved?.hostname === url.hostname && saved.username === url.username ? saved.password : '';
      url.password = password === undefined ? kept : encodeURIComponent(password);
    }
    this.#change({ upstreamProxy: url?.href ?? null });
  }

  addHosts(list: HostList, hosts: readonly string[]): void {
    this.#change({ [list]: [...new Set([...this.#current[list], ...hosts.map(checkedHostPattern)])] });
  }

  removeHost(list: HostList, host: string): void {
    this.#change({ [list]: this.#current[list].filter((other) => other !== host) });
  }

  addAuthorities(file: string): void {
    const added = readCertificates(file).map((certificate) => ({
      ...labelOf(certificate),
      fingerprint: certificate.fingerprint256,
      pem: certificate.toString(),
    }));
    const all = new Map([...this.#current.authorities, ...added].map((each) => [each.fingerprint, each]));
    this.#change({ authorities: [...all.values()] });
  }

  removeAuthority(fingerprint: string): void {
    this.#change({ authorities: this.#current.authorities.filter((other) => other.fingerprint !== fingerprint) });
  }

  /** Replaces the certificate of the same host. */
  addClientCertificate(pattern: string, files: IdentityFiles): void {
    const host = checkedHostPattern(pattern);
    const identity = readClientIdentity(files);
    const added = { host, ...labelOf(certificateOf(identity)), identity };
    this.#change({ clientCertificates: [...this.#clientCertificatesWithout(host), added] });
  }

  removeClientCertificate(host: string): void {
    this.#change({ clientCertificates: this.#clientCertificatesWithout(host) });
  }

  #clientCertificatesWithout(host: string): NetworkSettings['clientCertificates'] {
    return this.#current.clientCertificates.filter((other) => other.host !== host);
  }

  #change(changes: Partial<NetworkSettings>): void {
    const next = { ...this.#current, ...changes };
    this.#document?.write(next);
    this.#current = next;
    this.#changed();
  }
}
