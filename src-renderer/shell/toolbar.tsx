import { Command, Pause, Play, Settings, Smartphone, Trash2 } from 'lucide-react';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { FilterBox } from '../exchanges/filter-box.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { copyText } from '../ui/copy.tsx';
import { showMenu } from '../ui/menu.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useCapture } from './capture-status.ts';
import { addressOf, localAddressOf, useListening } from './listening.ts';
import { choosePort } from './port-dialog.tsx';
import { showView, useView, VIEW_NAMES } from './view.ts';

function Address() {
  const listening = useListening();
  const recording = useCapture(({ status }) => !status?.paused && !status?.fault);
  const address = listening.state === 'listening' ? addressOf(listening) : undefined;
  const items = [
    {
      title: 'Copy the address',
      disabled: !address,
      run: () => listening.state === 'listening' && copyText(localAddressOf(listening), localAddressOf(listening)),
    },
    { title: 'Change the port…', run: choosePort },
  ];
  return (
    <Button variant="quiet" className="address" aria-haspopup="menu" onClick={(event) => showMenu(event, items)}>
      <span className={`dot tone-${!address ? 'danger' : recording ? 'ok' : 'warn'}`} />
      {address ?? 'Not listening'}
    </Button>
  );
}

function runs(id: string, title: string) {
  return { title: `${title} (${shortcutOf(id)})`, onClick: () => runCommand(id) };
}

export function Toolbar() {
  const paused = useCapture((state) => state.status?.paused);
  const view = useView((state) => state.view);
  return (
    <header className="toolbar">
      <h1 className="visually-hidden">Roundtrip</h1>
      <Address />
      <Button variant="quiet" icon={Smartphone} onClick={() => runCommand('devices.connect')}>
        <span className="toolbar-label">Connect a device</span>
      </Button>
      <Button
        variant="quiet"
        icon={paused ? Play : Pause}
        className={paused ? 'toolbar-paused' : ''}
        {...runs('capture.pause', paused ? 'Record again' : 'Forward without recording')}
      >
        <span className="toolbar-label">{paused ? 'Resume' : 'Pause'}</span>
      </Button>
      <Button variant="quiet" icon={Trash2} {...runs('capture.clear', 'Remove all but what is pinned')}>
        <span className="toolbar-label">Clear</span>
      </Button>
      <FilterBox />
      <Tabs label="Views" variant="pill" tabs={VIEW_NAMES} value={view} onChange={showView} />
      <IconButton icon={Command} label="Commands" {...runs('window.palette', 'Commands')} />
      <IconButton icon={Settings} label="Settings" {...runs('window.settings', 'Settings')} />
    </header>
  );
}
