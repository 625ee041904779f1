import { FolderOpen, Globe, Pause, Radio, Smartphone, SquareTerminal } from 'lucide-react';
import { runCommand } from '../commands/registry.ts';
import { showConnectTab } from '../devices/store.ts';
import { Button } from '../ui/button.tsx';
import { CopyLine } from '../ui/copy.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { useCapture } from './capture-status.ts';
import { localAddressOf, useListening } from './listening.ts';

/** What an empty capture shows. */
export function Welcome() {
  const listening = useListening();
  const paused = useCapture((state) => state.status?.paused);
  if (listening.state !== 'listening') {
    const actions = <Button onClick={() => runCommand('proxy.port')}>Change the port…</Button>;
    return <EmptyState icon={Radio} title="Not listening" actions={actions} />;
  }
  if (paused) {
    const actions = (
      <Button variant="primary" onClick={() => runCommand('capture.pause')}>
        Record again
      </Button>
    );
    return (
      <EmptyState icon={Pause} title="Recording is paused" actions={actions}>
        Traffic passes, and none of it shows here.
      </EmptyState>
    );
  }
  const address = localAddressOf(listening);
  const curl = window.roundtrip.platform === 'win32' ? 'curl.exe' : 'curl';
  const actions = (
    <>
      <Button variant="primary" icon={Globe} onClick={() => showConnectTab('browser')}>
        Set up a browser
      </Button>
      <Button icon={SquareTerminal} onClick={() => showConnectTab('terminal')}>
        Set up a terminal
      </Button>
      <Button icon={Smartphone} onClick={() => runCommand('devices.connect')}>
        Connect a phone
      </Button>
      <Button icon={FolderOpen} onClick={() => runCommand('capture.open')}>
        Open a file…
      </Button>
    </>
  );
  return (
    <div className="welcome">
      <EmptyState icon={Radio} title={`Listening on ${address}`} actions={actions}>
        <p>Use this address as the proxy of any program, or try it now:</p>
        <CopyLine what="the curl command" text={`${curl} -x http://${address} http://example.com/`} />
      </EmptyState>
    </div>
  );
}
