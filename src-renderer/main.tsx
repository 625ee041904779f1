import 'inter-ui/inter-variable.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/overlays.css';
import './no-eval.ts';
import { createRoot } from 'react-dom/client';
import { call } from './bridge.ts';
import { listenForShortcuts } from './commands/keyboard.ts';
import { serveNativeMenu } from './commands/native-menu.ts';
import { setCommands } from './commands/registry.ts';
import { useDesktop } from './settings/desktop.ts';
import { loadPreferences } from './settings/preference.ts';
import { MOUNTS } from './shell/mounts.ts';
import { Shell } from './shell/shell.tsx';
import { attempt } from './ui/toast.tsx';

// The editor and the timeline measure text, so the fonts come first.
const tokens = getComputedStyle(document.documentElement);
const fonts = ['--font', '--font-mono'].map((token) => document.fonts.load(`1em ${tokens.getPropertyValue(token)}`));
const [{ preferences, ...desktop }] = await Promise.all([call('desktop.start'), Promise.allSettled(fonts)]);
loadPreferences(preferences);
useDesktop.setState(desktop);
for (const [name, mount] of MOUNTS) {
  setCommands(`mount:${name}`, mount.commands ?? []);
  attempt(() => mount.start?.());
}
listenForShortcuts();
serveNativeMenu();
createRoot(document.getElementById('root') ?? document.body).render(<Shell />);
