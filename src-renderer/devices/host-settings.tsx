import { X } from 'lucide-react';
import { useState } from 'react';
import type { HostList } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { Setting } from '../settings/setting.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { attempt } from '../ui/toast.tsx';
import { FlagsNotice, SettingForm } from './setting-form.tsx';
import { useDevices } from './store.ts';

export function HostListSetting({ list, title, hint }: { list: HostList; title: string; hint: string }) {
  const hosts = useDevices((state) => state.network?.hosts[list]) ?? [];
  const [text, setText] = useState('');
  async function add() {
    await call('network.addHosts', { list, hosts: text.split(/[\s,;]+/).filter(Boolean) });
    setText('');
  }
  return (
    <Setting title={title} hint={hint}>
      <SettingForm save={add}>
        <div className="row">
          <input
            className="grow mono"
            aria-label={`${title}: hosts to add`}
            placeholder="Such as api.example.com, *.example.com, 10.0.0.0/8"
            spellCheck={false}
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
          <Button type="submit" disabled={text.trim() === ''}>
            Add
          </Button>
        </div>
      </SettingForm>
      {hosts.length > 0 && (
        <ul className="devices-hosts">
          {hosts.map((host) => (
            <li key={host}>
              <code className="truncate">{host}</code>
              <IconButton
                icon={X}
                label={`Remove ${host}`}
                onClick={() => attempt(() => call('network.removeHost', { list, host }))}
              />
            </li>
          ))}
        </ul>
      )}
    </Setting>
  );
}

export function HostSettings() {
  return (
    <>
      <FlagsNotice about={['--include', '--exclude', '--pass-through']} />
      <HostListSetting
        list="include"
        title="Include"
        hint="Only these hosts are decrypted and recorded. While the list is empty, every host is."
      />
      <HostListSetting
        list="exclude"
        title="Exclude"
        hint="These hosts are forwarded, and never decrypted or recorded, even if they are included."
      />
      <HostListSetting
        list="passThrough"
        title="Pass through"
        hint="TLS to these hosts is left untouched, for apps that pin their certificates. The tunnel is recorded."
      />
      <p className="muted">
        <code>*.example.com</code> is every name below example.com, and <code>.example.com</code> is that too and
        example.com itself. A connection that is already decrypted stays so until it closes.
      </p>
    </>
  );
}
