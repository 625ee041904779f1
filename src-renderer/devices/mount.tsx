import type { Mount } from '../shell/mount.ts';
import { CertificateSettings } from './certificate-settings.tsx';
import { deviceCommands } from './commands.ts';
import { ConnectDialog } from './connect-dialog.tsx';
import { DeviceSettings } from './device-settings.tsx';
import { HeldDevices } from './held-devices.tsx';
import { HostSettings } from './host-settings.tsx';
import { NetworkStatus } from './network-status.tsx';
import { RoutingSettings } from './routing-settings.tsx';
import { followDevices, useDevices } from './store.ts';
import './devices.css';

function Banner() {
  const askedInDialog = useDevices((state) => state.tab !== null);
  return askedInDialog ? null : <HeldDevices />;
}

export const deviceMount: Mount = {
  commands: deviceCommands,
  start: followDevices,
  Overlay: ConnectDialog,
  Banner,
  Status: NetworkStatus,
  settings: [
    { id: 'devices', title: 'Devices', Content: DeviceSettings },
    { id: 'hosts', title: 'Hosts', Content: HostSettings },
    { id: 'routing', title: 'Routing', Content: RoutingSettings },
    { id: 'certificates', title: 'Certificates', Content: CertificateSettings },
  ],
};
