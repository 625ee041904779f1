import { useListening } from '../shell/listening.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { closeToNetwork, isOpenToNetwork, openToNetwork } from './port.ts';

/** Says who can reach the port, with the button that changes it. */
export function PortNotice() {
  const listener = useListening();
  if (listener.state !== 'listening') {
    return <Notice tone="warn">The proxy is not listening, so nothing can connect. Choose a port first.</Notice>;
  }
  if (isOpenToNetwork(listener)) {
    return (
      <Notice tone="ok" actions={<Button onClick={() => attempt(closeToNetwork)}>Close to the network</Button>}>
        Port {listener.port} is open to the network. A new device waits until you allow it.
      </Notice>
    );
  }
  return (
    <Notice tone="neutral" actions={<Button onClick={() => attempt(openToNetwork)}>Open to the network</Button>}>
      Only this computer can reach port {listener.port}.
    </Notice>
  );
}
