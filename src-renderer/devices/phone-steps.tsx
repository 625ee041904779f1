import { Smartphone, WifiOff } from 'lucide-react';
import { useState } from 'react';
import type { SetupFacts } from '../../src-shared/ipc/device-calls.ts';
import { PHONE_STEPS, type Phone } from '../../src-shared/setup-steps.ts';
import { addressOf, isEveryAddress, useListening } from '../shell/listening.ts';
import { CopyLine } from '../ui/copy.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { Facts } from '../ui/facts.tsx';
import { Fingerprint } from '../ui/fingerprint.tsx';
import { FormField } from '../ui/form.tsx';
import { Notice } from '../ui/notice.tsx';
import { isOpenToNetwork } from './port.ts';
import { QrCode } from './qr-code.tsx';
import { useDevices } from './store.ts';

export function PhoneSteps({ phone, facts }: { phone: Phone; facts: SetupFacts }) {
  const listener = useListening();
  const [chosen, choose] = useState<string>();
  if (listener.state !== 'listening' || !isOpenToNetwork(listener)) {
    return (
      <EmptyState icon={Smartphone} title="A phone cannot reach Roundtrip yet">
        Open the port to the network to get the address and its QR code.
      </EmptyState>
    );
  }
  const everywhere = isEveryAddress(listener.host);
  const addresses = everywhere ? facts.addresses : [{ address: listener.host, adapter: '--host' }];
  const address = (addresses.find((each) => each.address === chosen) ?? addresses[0])?.address;
  if (address === undefined) {
    return (
      <EmptyState icon={WifiOff} title="This computer is on no network">
        Join the Wi-Fi network that the phone is on.
      </EmptyState>
    );
  }
  const page = `http://${addressOf({ host: address, port: listener.port })}/setup`;
  const { download, trust, proxy, note } = PHONE_STEPS[phone];
  return (
    <>
      <div className="devices-phone">
        <ol className="devices-steps">
          <li>
            On this computer’s network, scan the code or open this address.
            <CopyLine text={page} what="the set-up address" />
          </li>
          <li>Allow the device here when it asks.</li>
          {[download, ...trust].map((step) => (
            <li key={step}>{step}</li>
          ))}
          <li>
            {proxy}, with server <code>{address}</code> and port <code>{listener.port}</code>.
          </li>
        </ol>
        <div className="stack">
          <QrCode text={page} />
          <FormField label="This computer’s address">
            <select value={address} onChange={(event) => choose(event.target.value)}>
              {addresses.map((each) => (
                <option key={`${each.adapter} ${each.address}`} value={each.address}>
                  {each.address} ({each.adapter})
                </option>
              ))}
            </select>
          </FormField>
        </div>
      </div>
      <ReverseWarning />
      <p className="muted">{note} If the page does not load, a firewall or a guest network may be in the way.</p>
      <AuthorityFacts authority={facts.authority} />
    </>
  );
}

function ReverseWarning() {
  const reversed = useDevices(
    ({ network }) =>
      network !== null && (network.reverse !== null || network.flags.some((flag) => flag.startsWith('--reverse'))),
  );
  if (!reversed) return null;
  return (
    <Notice tone="warn">A reverse target is set, so this address leads there until the phone has the proxy set.</Notice>
  );
}

export function AuthorityFacts({ authority }: Pick<SetupFacts, 'authority'>) {
  return <Facts facts={{ CA: authority.name, 'SHA-256': <Fingerprint digest={authority.fingerprint} /> }} />;
}
