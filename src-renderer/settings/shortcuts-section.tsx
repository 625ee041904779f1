import { Fragment } from 'react';
import { MENUS } from '../../src-shared/ipc/desktop-calls.ts';
import { allCommands, shortcutOf } from '../commands/registry.ts';

export function ShortcutsSection() {
  const withKeys = allCommands().filter((command) => command.shortcut);
  return MENUS.map((menu) => {
    const commands = withKeys.filter((command) => command.menu === menu);
    return (
      commands.length > 0 && (
        <div key={menu} className="settings-group">
          <h3>{menu}</h3>
          <dl className="shortcut-list">
            {commands.map(({ id, title, submenu }) => (
              <Fragment key={id}>
                <dt>{submenu ? `${submenu}: ${title}` : title}</dt>
                <dd>
                  <kbd>{shortcutOf(id)}</kbd>
                </dd>
              </Fragment>
            ))}
          </dl>
        </div>
      )
    );
  });
}
