import { SNIPPET_FORMATS } from '../../src-shared/ipc/format-calls.ts';
import { call } from '../bridge.ts';
import type { Command } from '../commands/command.ts';
import { useSelection } from '../exchanges/selection.ts';
import { maskCopies, useFormats } from './format-state.ts';
import { importFiles } from './incoming.ts';
import { copyAs, SNIPPET_NAMES } from './outgoing.ts';

const hasSelection = () => useSelection.getState().ids.length > 0;
const inFileMenu = { menu: 'File', group: 30 } as const;
const inCopyAs = { menu: 'Exchange', group: 30, submenu: 'Copy as', context: 'exchange' } as const;

async function chooseAndImport(): Promise<void> {
  const filters = [
    { name: 'HAR files, curl commands and captures', extensions: ['har', 'json', 'gz', 'txt', 'sh', 'curl', 'rtcap'] },
    { name: 'All files', extensions: ['*'] },
  ];
  await importFiles(await call('desktop.chooseFiles', { title: 'Import', multiple: true, filters }));
}

async function openCurlDialog(): Promise<void> {
  const text = await call('desktop.readClipboard');
  useFormats.setState({ curlText: /\bcurl\b/.test(text) ? text : '' });
}

export const formatCommands: readonly Command[] = [
  { id: 'formats.import', title: 'Import…', ...inFileMenu, shortcut: 'Mod+I', run: chooseAndImport },
  { id: 'formats.importCurl', title: 'Import curl commands…', ...inFileMenu, run: openCurlDialog },
  {
    id: 'formats.export',
    title: 'Export…',
    ...inFileMenu,
    shortcut: 'Mod+Shift+E',
    context: 'exchange',
    run: () => useFormats.setState({ exporting: 'har' }),
  },
  {
    id: 'formats.saveSelection',
    title: 'Save selection as a capture…',
    ...inFileMenu,
    context: 'exchange',
    enabled: hasSelection,
    run: () => useFormats.setState({ exporting: 'capture' }),
  },
  ...SNIPPET_FORMATS.map(
    (format): Command => ({
      id: `formats.copy.${format}`,
      title: SNIPPET_NAMES[format],
      ...inCopyAs,
      ...(format === 'curl' && { shortcut: 'Mod+Shift+C' }),
      enabled: hasSelection,
      run: () => copyAs(format),
    }),
  ),
  {
    id: 'formats.maskCopies',
    title: 'Mask credentials',
    ...inCopyAs,
    checked: maskCopies.get,
    run: () => maskCopies.set(!maskCopies.get()),
  },
];
