import { Trash2 } from 'lucide-react';
import type { KnownDevice } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { Setting } from '../settings/setting.tsx';
import { Badge } from '../ui/badge.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { Checkbox } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { HeldDevices } from './held-devices.tsx';
import { isLoopbackHost, keepOpenAtStart } from './port.ts';
import { PortNotice } from './port-notice.tsx';
import { FlagsNotice } from './setting-form.tsx';
import { useDevices } from './store.ts';

function DeviceRow({ device }: { device: KnownDevice }) {
  const { address, name, allowed, loopback } = device;
  const change = (changes: Partial<KnownDevice>) => attempt(() => call('devices.set', { address, ...changes }));
  return (
    <li className="row" aria-label={address}>
      <input
        key={name}
        className="grow"
        aria-label={`Name of ${address}`}
        maxLength={60}
        defaultValue={name}
        onBlur={({ target }) => target.value !== name && change({ name: target.value })}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && change({ name: currentTarget.value })}
      />
      <code className="devices-address truncate">{address}</code>
      <Badge tone={allowed ? 'ok' : 'danger'}>{allowed ? 'allowed' : 'denied'}</Badge>
      <Checkbox checked={loopback} disabled={!allowed} onChange={(checked) => change({ loopback: checked })}>
        May reach localhost
      </Checkbox>
      <Button
        variant={allowed ? 'danger' : 'plain'}
        className="devices-answer"
        onClick={() => change({ allowed: !allowed })}
      >
        {allowed ? 'Revoke' : 'Allow'}
      </Button>
      <IconButton
        icon={Trash2}
        label={`Forget ${name}`}
        onClick={() => attempt(() => call('devices.forget', { address }))}
      />
    </li>
  );
}

export function DeviceSettings() {
  const known = useDevices((state) => state.devices.known);
  const openAtStart = useDevices(({ network }) => network !== null && !isLoopbackHost(network.listen.host));
  return (
    <>
      <FlagsNotice about={['--allow', '--allow-loopback']} />
      <div className="stack">
        <PortNotice />
        <HeldDevices />
        <Checkbox checked={openAtStart} onChange={(keep) => attempt(() => keepOpenAtStart(keep))}>
          Open the port to the network whenever Roundtrip starts
        </Checkbox>
      </div>
      <Setting
        title="Known devices"
        hint="A device is known by its address. Revoking it ends its sessions; one that you forget has to ask again."
      >
        {known.length === 0 ? (
          <p className="devices-none">None yet. Choose “Connect a device” in the toolbar to add one.</p>
        ) : (
          <ul className="devices-rows">
            {known.map((device) => (
              <DeviceRow key={device.address} device={device} />
            ))}
          </ul>
        )}
      </Setting>
    </>
  );
}
