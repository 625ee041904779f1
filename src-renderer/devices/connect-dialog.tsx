import { useEffect } from 'react';
import { formatCount } from '../../src-shared/quantities.ts';
import { openSettings } from '../settings/open-settings.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useCall } from '../use-call.ts';
import { BrowserSteps, TerminalSteps } from './computer-steps.tsx';
import { HeldDevices } from './held-devices.tsx';
import { PhoneSteps } from './phone-steps.tsx';
import { PortNotice } from './port-notice.tsx';
import { type ConnectTab, showConnectTab, useDevices } from './store.ts';

const TABS = [
  { id: 'ios', label: 'iOS' },
  { id: 'android', label: 'Android' },
  { id: 'browser', label: 'Browser' },
  { id: 'terminal', label: 'Terminal' },
] as const;

/** The system does not say when the computer joins another network. */
const ADDRESS_POLL_MS = 3000;

function Steps({ tab }: { tab: ConnectTab }) {
  const { value: facts, error, reload } = useCall('devices.setup', undefined);
  useEffect(() => {
    const timer = setInterval(reload, ADDRESS_POLL_MS);
    return () => clearInterval(timer);
  }, [reload]);
  if (tab === 'terminal') return <TerminalSteps />;
  if (facts === undefined) return error !== undefined && <Notice tone="danger">{error}</Notice>;
  return tab === 'browser' ? <BrowserSteps facts={facts} /> : <PhoneSteps phone={tab} facts={facts} />;
}

function Footer() {
  const allowed = useDevices((state) => state.devices.known).filter((device) => device.allowed);
  const names = allowed.map(({ name }) => name).join(', ');
  return (
    <>
      <span className="grow truncate muted">
        {allowed.length === 0
          ? 'No device has been allowed yet.'
          : `${formatCount(allowed.length, 'device')} allowed: ${names}`}
      </span>
      <Button
        onClick={() => {
          showConnectTab(null);
          openSettings('devices');
        }}
      >
        Manage devices
      </Button>
      <Button onClick={() => showConnectTab(null)}>Done</Button>
    </>
  );
}

export function ConnectDialog() {
  const tab = useDevices((state) => state.tab);
  if (tab === null) return null;
  return (
    <Dialog title="Connect a device" size="large" flush footer={<Footer />} onClose={() => showConnectTab(null)}>
      <div className="devices-connect">
        <Tabs<ConnectTab> label="Kind of device" variant="side" tabs={TABS} value={tab} onChange={showConnectTab} />
        <div className="pane">
          <PortNotice />
          <HeldDevices />
          <div className="scroll stack" role="tabpanel" aria-label={TABS.find(({ id }) => id === tab)?.label}>
            <Steps tab={tab} />
          </div>
        </div>
      </div>
    </Dialog>
  );
}
