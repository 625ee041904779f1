import { Fragment } from 'react';
import { MENUS } from '../../src-shared/ipc/desktop-calls.ts';
import { type Command, fullTitle } from '../commands/command.ts';
import { allCommands, isMac } from '../commands/registry.ts';
import { describeShortcut, isBareKey } from '../commands/shortcut.ts';

type Line = readonly [does: string, ...shortcuts: string[]];

// The keys that the lists handle by themselves, and that are no command's.
const LIST_KEYS: readonly Line[] = [
  ['Select a range', 'Shift+Up', 'Shift+Down'],
  ['Select all, or nothing', 'Mod+A', 'Esc'],
  ['Go to the details', 'Enter'],
  ['Go to the column headings', 'Left', 'Right'],
  ['Copy URL', 'Mod+C'],
  ['Undo the last clear or delete', 'Mod+Z'],
  ['Open the menu', 'Shift+F10'],
];
const HEADING_KEYS: readonly Line[] = [
  ['Sort', 'Enter'],
  ['Make it narrower or wider', 'Shift+Left', 'Shift+Right'],
  ['Choose the columns', 'Shift+F10'],
];
const LANE_KEYS: readonly Line[] = [
  ['Time axis: Pan', 'Left', 'Right'],
  ['Go to its exchanges', 'Enter'],
  ['Open the menu', 'Shift+F10'],
];

function linesOf(wanted: (command: Command, bare: boolean) => boolean): Line[] {
  return allCommands().flatMap((command): Line[] =>
    command.shortcut && wanted(command, isBareKey(command.shortcut)) ? [[fullTitle(command), command.shortcut]] : [],
  );
}

function Group({ title, lines }: { title: string; lines: readonly Line[] }) {
  if (lines.length === 0) return null;
  return (
    <div className="settings-group">
      <h3>{title}</h3>
      <dl className="shortcut-list">
        {lines.map(([does, ...shortcuts]) => (
          <Fragment key={does}>
            <dt>{does}</dt>
            <dd>
              {shortcuts.map((shortcut) => (
                <kbd key={shortcut}>{describeShortcut(shortcut, isMac())}</kbd>
              ))}
            </dd>
          </Fragment>
        ))}
      </dl>
    </div>
  );
}

export function ShortcutsSection() {
  const bareIn = (context: Command['context']) => linesOf((command, bare) => bare && command.context === context);
  return (
    <div className="shortcut-groups">
      {MENUS.map((menu) => (
        <Group key={menu} title={menu} lines={linesOf((command, bare) => !bare && command.menu === menu)} />
      ))}
      <Group title="In the list of exchanges" lines={[...bareIn('exchange'), ...LIST_KEYS]} />
      <Group title="On a column heading" lines={HEADING_KEYS} />
      <Group title="In the sessions" lines={[...bareIn('session'), ...LANE_KEYS]} />
    </div>
  );
}
