import { useState } from 'react';
import type { NetworkView } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { Setting } from '../settings/setting.tsx';
import { Button } from '../ui/button.tsx';
import { FormField } from '../ui/form.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { HostListSetting } from './host-settings.tsx';
import { FlagsNotice, SettingForm } from './setting-form.tsx';
import { useDevices } from './store.ts';

function ReverseForm({ saved }: { saved: string | null }) {
  const [url, setUrl] = useState(saved ?? '');
  async function save(next: string | null) {
    await call('network.setReverse', { url: next });
    toast(next === null ? 'Reverse mode is off' : 'Saved the reverse target');
  }
  return (
    <SettingForm save={() => save(url.trim() || null)}>
      <div className="row">
        <input
          className="grow mono"
          aria-label="Reverse target URL"
          placeholder="Such as http://localhost:3000"
          spellCheck={false}
          value={url}
          onChange={(event) => setUrl(event.target.value)}
        />
        {saved !== null && <Button onClick={() => attempt(() => save(null))}>Turn off</Button>}
        <Button type="submit">Save</Button>
      </div>
    </SettingForm>
  );
}

function UpstreamForm({ saved }: { saved: NetworkView['upstreamProxy'] }) {
  const [url, setUrl] = useState(saved?.url ?? '');
  const [username, setUsername] = useState(saved?.username ?? '');
  const [password, setPassword] = useState<string>();
  async function save(next: string | null) {
    await call('network.setUpstreamProxy', { url: next, username, password });
    setPassword(undefined);
    toast(next === null ? 'The upstream proxy is off' : 'Saved the upstream proxy');
  }
  return (
    <SettingForm save={() => save(url.trim() || null)}>
      <FormField label="Proxy URL">
        <input
          className="mono"
          placeholder="Such as http://proxy.example.com:3128"
          spellCheck={false}
          value={url}
          onChange={(event) => setUrl(event.target.value)}
        />
      </FormField>
      <div className="devices-fields">
        <FormField label="User name">
          <input spellCheck={false} value={username} onChange={(event) => setUsername(event.target.value)} />
        </FormField>
        <FormField label="Password">
          <input
            type="password"
            placeholder={saved?.hasPassword && password === undefined ? 'Saved' : ''}
            value={password ?? ''}
            onChange={(event) => setPassword(event.target.value)}
          />
        </FormField>
        {saved !== null && <Button onClick={() => attempt(() => save(null))}>Turn off</Button>}
        <Button type="submit">Save</Button>
      </div>
    </SettingForm>
  );
}

export function RoutingSettings() {
  const network = useDevices((state) => state.network);
  if (network === null) return null;
  const { reverse, upstreamProxy } = network;
  return (
    <>
      <FlagsNotice about={['--reverse', '--upstream-proxy', '--upstream-bypass']} />
      <Setting
        title="Reverse target"
        hint="For a client with no proxy setting: point it at Roundtrip’s port, and its requests go on to this origin."
      >
        <ReverseForm key={reverse} saved={reverse} />
      </Setting>
      <Setting
        title="Upstream proxy"
        hint="Reach origins through an http, https, socks5 or socks5h (remote DNS) proxy."
      >
        <UpstreamForm key={JSON.stringify(upstreamProxy)} saved={upstreamProxy} />
      </Setting>
      <HostListSetting list="bypass" title="Bypass" hint="These hosts are reached without the upstream proxy." />
    </>
  );
}
