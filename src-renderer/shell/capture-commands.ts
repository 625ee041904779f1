import { CAPTURE_EXTENSION, isCaptureName } from '../../src-shared/capture-name.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { setCommands } from '../commands/registry.ts';
import { requery } from '../exchanges/list-rows.ts';
import { useSelection } from '../exchanges/selection.ts';
import { toast } from '../ui/toast.tsx';
import { takeStatus, useCapture } from './capture-status.ts';
import { openFiles } from './incoming-files.ts';
import { choosePort } from './port-dialog.tsx';
import { announceRemoval, undoRemoval } from './undo.ts';
import { showView } from './view.ts';

const captures = { name: 'Roundtrip captures', extensions: [CAPTURE_EXTENSION] };
const status = () => useCapture.getState().status;

async function newCapture(): Promise<void> {
  takeStatus(await call('capture.new'));
  showView('traffic');
  toast('Started a new capture. The former one is under File, Open recent.');
}

async function open(): Promise<void> {
  const filters = [captures, { name: 'All files', extensions: ['*'] }];
  await openFiles(await call('desktop.chooseFiles', { title: 'Open a capture', filters }));
}

async function saveAs(): Promise<void> {
  const defaultPath = `${status()?.name ?? 'capture'}.${CAPTURE_EXTENSION}`;
  const path = await call('desktop.chooseSavePath', { title: 'Save the capture as', defaultPath, filters: [captures] });
  if (path === null) return;
  takeStatus(await call('capture.saveAs', { path }));
  const reopens = isCaptureName(path) ? '' : ` Its name must end in .${CAPTURE_EXTENSION} for it to open again.`;
  toast(`Saved. Recording goes on in ${path}.${reopens}`);
}

async function clear(): Promise<void> {
  await call('capture.clear');
  useSelection.setState({ sessionId: null });
  requery();
  announceRemoval('Cleared all but what is pinned or still open');
}

export const captureCommands: readonly Command[] = [
  { id: 'capture.new', title: 'New capture', menu: 'File', group: 10, shortcut: 'Mod+N', run: newCapture },
  { id: 'capture.open', title: 'Open…', menu: 'File', group: 10, shortcut: 'Mod+O', run: open },
  {
    id: 'capture.saveAs',
    title: 'Save as…',
    menu: 'File',
    group: 20,
    shortcut: 'Mod+Shift+S',
    otherShortcut: 'Mod+S',
    run: saveAs,
  },
  {
    id: 'capture.showFile',
    title: 'Show the capture in its folder',
    menu: 'File',
    group: 20,
    run: () => call('desktop.showInFolder', { path: status()?.path ?? '' }),
  },
  {
    id: 'capture.pause',
    title: 'Pause recording',
    menu: 'Capture',
    group: 10,
    shortcut: 'Mod+.',
    checked: () => status()?.paused ?? false,
    run: async () => takeStatus(await call('capture.setPaused', { paused: !status()?.paused })),
  },
  { id: 'capture.clear', title: 'Clear', menu: 'Capture', group: 10, shortcut: 'Mod+Shift+K', run: clear },
  { id: 'capture.undo', title: 'Undo the last clear or delete', menu: 'Capture', group: 10, run: undoRemoval },
  { id: 'proxy.port', title: 'Change the port…', menu: 'Capture', group: 30, run: choosePort },
];

function fileName(path: string): string {
  return path.replace(/^.*[\\/]/, '');
}

export function offerRecentCaptures(): void {
  useCapture.subscribe(({ status: now }, { status: before }) => {
    if (!now || now.recent.join('\n') === before?.recent.join('\n')) return;
    const commands = now.recent.map((path): Command => {
      const name = fileName(path);
      const ambiguous = now.recent.some((other) => other !== path && fileName(other) === name);
      const run = async () => takeStatus(await call('capture.open', { path }));
      return {
        id: `recent:${path}`,
        title: ambiguous ? path : name,
        menu: 'File',
        group: 10,
        submenu: 'Open recent',
        run,
      };
    });
    setCommands('recent', commands);
  });
}
