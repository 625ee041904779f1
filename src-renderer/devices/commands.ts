import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { destinationHost } from '../sessions/session-words.ts';
import { openSettings } from '../settings/open-settings.ts';
import { useListening } from '../shell/listening.ts';
import { addHost, passThrough } from './add-host.ts';
import { copyEnvironment, launchBrowser, usualShell } from './computer-steps.tsx';
import { closeToNetwork, isOpenToNetwork, openToNetwork } from './port.ts';
import { showConnectTab } from './store.ts';

const isListening = () => useListening.getState().state === 'listening';

async function launchOrChooseBrowser(): Promise<void> {
  const { browsers } = await call('devices.setup');
  const [only] = browsers;
  if (only !== undefined && browsers.length === 1) await launchBrowser(only);
  else showConnectTab('browser');
}

async function hostOfSession(): Promise<string | undefined> {
  const { sessionId } = useSelection.getState();
  const session = sessionId === null ? null : await call('session.get', { id: sessionId });
  return session === null ? undefined : destinationHost(session);
}

async function hostOfExchange(): Promise<string | undefined> {
  const { focusedId } = useSelection.getState();
  return focusedId === null ? undefined : (await call('exchange.get', { id: focusedId }))?.host;
}

const tools = { menu: 'Tools', group: 10 } as const;

export const deviceCommands: readonly Command[] = [
  {
    ...tools,
    id: 'devices.connect',
    title: 'Connect a device…',
    run() {
      showConnectTab('ios');
      return isListening() && openToNetwork();
    },
  },
  { ...tools, id: 'devices.browser', title: 'Launch a browser', enabled: isListening, run: launchOrChooseBrowser },
  {
    ...tools,
    id: 'devices.environment',
    title: 'Copy the terminal environment',
    enabled: isListening,
    run: () => copyEnvironment(usualShell()),
  },
  { ...tools, id: 'devices.manage', title: 'Manage devices…', run: () => openSettings('devices') },
  {
    ...tools,
    id: 'devices.close',
    title: 'Close the port to the network',
    enabled: () => isOpenToNetwork(),
    run: closeToNetwork,
  },
  {
    id: 'devices.passThrough',
    title: 'Pass the session’s host through',
    menu: 'Tools',
    group: 15,
    context: 'session',
    enabled: () => useSelection.getState().sessionId !== null,
    run: async () => passThrough(await hostOfSession()),
  },
  {
    id: 'devices.exclude',
    title: 'Stop recording this host',
    menu: 'Exchange',
    group: 60,
    context: 'exchange',
    enabled: () => useSelection.getState().focusedId !== null,
    run: async () => addHost('exclude', await hostOfExchange(), 'is no longer recorded'),
  },
];
