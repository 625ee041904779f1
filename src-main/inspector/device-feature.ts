import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { deviceCalls } from '../../src-shared/ipc/device-calls.ts';
import { leafKeyPin, openAuthority } from '../certs/authority.ts';
import { LeafCache } from '../certs/leaf-cache.ts';
import { trustedRoots } from '../certs/system-roots.ts';
import { launchBrowser } from '../devices/browser-launch.ts';
import { Gate } from '../devices/gate.ts';
import { installedBrowsers } from '../devices/installed-browsers.ts';
import { openKeyLog } from '../devices/key-log.ts';
import { combinedSettings, settingsFromFlags } from '../devices/network-settings.ts';
import { networkView } from '../devices/network-view.ts';
import { ownAddresses } from '../devices/own-addresses.ts';
import { ownPage } from '../devices/own-page/own-page.ts';
import { Routing } from '../devices/routing.ts';
import { labelOf, SettingsStore } from '../devices/settings-store.ts';
import { terminalEnvironment } from '../devices/terminal-environment.ts';
import { hostPort } from '../http/raw/origin.ts';
import type { NetworkPolicy } from '../proxy/policy.ts';
import type { FeatureContext } from './feature.ts';

export interface DeviceFeature {
  readonly handlers: Handlers<typeof deviceCalls>;
  readonly policy: NetworkPolicy;
  /** Where to listen when the command line does not say. */
  savedAddress(): { host: string; port: number };
  close(): Promise<void>;
}

export async function authorityPem(dataDir: string): Promise<string> {
  return (await openAuthority(dataDir)).certificate.toString();
}

/** With no window, the flags are the only settings: a script does the same whatever the window has saved. */
export async function openDeviceFeature({ options, push, call }: FeatureContext): Promise<DeviceFeature> {
  const { dataDir, network: flags = {} } = options;
  const savedIn = options.interactive ? dataDir : undefined;
  const keyLogFile = process.env.SSLKEYLOGFILE || null;
  const flagged = settingsFromFlags(flags);
  const settings = new SettingsStore(savedIn, () => {
    routing = compile();
    push('network.settings', view());
  });
  const gate = new Gate({
    ...flags,
    dataDir: savedIn,
    changed: (list) => push('devices.list', list),
    refused: (address) => push('devices.refused', { address }),
    endSessions: (address) => call('proxy.closeClient', { address }),
  });
  const [authority, roots] = await Promise.all([openAuthority(dataDir), trustedRoots()]);
  const { certificate } = authority;
  const leaves = new LeafCache(authority);
  const compile = () => new Routing(combinedSettings(flagged, settings.current), roots);
  const view = () => networkView(settings.current, flags, keyLogFile);
  let routing = compile();
  const keyLog = keyLogFile === null ? undefined : openKeyLog(keyLogFile);

  async function listener(): Promise<{ host: string; port: number } | undefined> {
    const status = await call('proxy.status', undefined);
    return status.state === 'listening' ? status : undefined;
  }

  async function localProxyUrl(): Promise<string> {
    const address = await listener();
    if (address === undefined) throw new Error('the proxy is not listening: choose a port first');
    return `http://${hostPort(['0.0.0.0', '::'].includes(address.host) ? '127.0.0.1' : address.host, address.port)}`;
  }

  return {
    policy: {
      admit: (address, left) => gate.admit(address, left),
      treatment: (host, address) => routing.treatment(host, address),
      routeTo: (origin) => routing.routeTo(origin),
      reverseTarget: () => routing.reverseTarget,
      leafFor: (host) => leaves.contextFor(host),
      keyLog: keyLog?.write,
      ownPage: ownPage(certificate, async () => (await listener())?.port),
    },
    handlers: {
      'devices.list': () => gate.list(),
      'devices.set': (device) => gate.set(device),
      'devices.forget': ({ address }) => gate.forget(address),
      'devices.disconnectAll': () => gate.disconnectAll(),
      'devices.setup': () => ({
        addresses: ownAddresses(),
        authority: { ...labelOf(certificate), fingerprint: certificate.fingerprint256 },
        browsers: installedBrowsers().map(({ name }) => name),
      }),
      async 'devices.launchBrowser'({ name }) {
        const browser = installedBrowsers().find((installed) => installed.name === name);
        if (browser === undefined) throw new Error(`${name} is not installed`);
        await launchBrowser(browser, { proxyUrl: await localProxyUrl(), keyPin: leafKeyPin(authority) });
      },
      async 'devices.environment'({ shell }) {
        const extra = combinedSettings(flagged, settings.current).authorities.map(({ pem }) => pem);
        const trusted = [certificate.toString(), ...extra, ...roots];
        return terminalEnvironment(shell, { dataDir, proxyUrl: await localProxyUrl(), trusted });
      },
      'network.settings': view,
      'network.saveAddress': (address) => settings.saveAddress(address),
      'network.setReverse': ({ url }) => settings.setReverse(url),
      'network.setUpstreamProxy': ({ url, username, password }) => settings.setUpstreamProxy(url, username, password),
      'network.addHosts': ({ list, hosts }) => settings.addHosts(list, hosts),
      'network.removeHost': ({ list, host }) => settings.removeHost(list, host),
      'network.addAuthorities': ({ file }) => settings.addAuthorities(file),
      'network.removeAuthority': ({ fingerprint }) => settings.removeAuthority(fingerprint),
      'network.addClientCertificate': ({ host, ...files }) => settings.addClientCertificate(host, files),
      'network.removeClientCertificate': ({ host }) => settings.removeClientCertificate(host),
    },
    savedAddress: () => settings.current.listen,
    async close() {
      gate.dropHeld();
      keyLog?.close();
    },
  };
}
