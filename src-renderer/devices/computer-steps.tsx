// Setting up programs on this computer, for which the port need not be open to the network.
import { Copy, Globe } from 'lucide-react';
import { useState } from 'react';
import type { SetupFacts, Shell } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { localAddressOf, useListening } from '../shell/listening.ts';
import { Button } from '../ui/button.tsx';
import { CopyLine, copyText } from '../ui/copy.tsx';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { AuthorityFacts } from './phone-steps.tsx';

const SHELLS = [
  { id: 'posix', label: 'POSIX shell' },
  { id: 'powershell', label: 'PowerShell' },
] as const;

export function usualShell(): Shell {
  return window.roundtrip.platform === 'win32' ? 'powershell' : 'posix';
}

export async function copyEnvironment(shell: Shell): Promise<void> {
  await copyText(await call('devices.environment', { shell }), 'the terminal environment');
}

export async function launchBrowser(name: string): Promise<void> {
  await call('devices.launchBrowser', { name });
  toast(`Launched ${name}`);
}

export function BrowserSteps({ facts }: { facts: SetupFacts }) {
  const listener = useListening();
  const proxy = listener.state === 'listening' ? localAddressOf(listener) : null;
  return (
    <>
      <h3>Launch a browser that is ready to use</h3>
      <p>It gets a new, temporary profile that uses the proxy and accepts its certificates. Nothing else changes.</p>
      {facts.browsers.length === 0 && <Notice>Chrome, Chromium and Edge were not found on this computer.</Notice>}
      <div className="row">
        {facts.browsers.map((name, index) => (
          <Button
            key={name}
            icon={Globe}
            variant={index === 0 ? 'primary' : 'plain'}
            onClick={() => attempt(() => launchBrowser(name))}
          >
            Launch {name}
          </Button>
        ))}
      </div>
      {proxy !== null && (
        <>
          <h3 className="devices-heading">Firefox, or another browser</h3>
          <ol className="devices-steps">
            <li>
              Download the CA from this address.
              <CopyLine text={`http://${proxy}/setup/ca.pem`} what="the CA’s address" />
            </li>
            <li>Import it among the browser’s certificate authorities, and trust it to identify websites.</li>
            <li>
              Set the browser’s HTTP and HTTPS proxy to <code>{proxy}</code>.
            </li>
          </ol>
          <AuthorityFacts authority={facts.authority} />
        </>
      )}
    </>
  );
}

export function TerminalSteps() {
  const [shell, setShell] = useState(usualShell);
  const { value, error } = useCall('devices.environment', { shell });
  return (
    <>
      <h3>curl, Node, Python, Go and git</h3>
      <p>Paste these lines into a terminal. Programs that you start there use the proxy and trust its CA.</p>
      <div className="row">
        <Tabs<Shell> label="Shell" variant="pill" tabs={SHELLS} value={shell} onChange={setShell} />
        <span className="grow" />
        <Button variant="primary" icon={Copy} onClick={() => attempt(() => copyEnvironment(shell))}>
          Copy the environment
        </Button>
      </div>
      {error === undefined ? <pre className="devices-lines">{value}</pre> : <Notice tone="danger">{error}</Notice>}
      <p className="muted">Close the terminal to undo it. Go never sends requests for localhost through a proxy.</p>
    </>
  );
}
