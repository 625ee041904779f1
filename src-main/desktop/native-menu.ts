import { app, dialog, Menu, type MenuItemConstructorOptions } from 'electron';
import { MENUS, type MenuEntry, type MenuName } from '../../src-shared/ipc/desktop-calls.ts';

type Items = MenuItemConstructorOptions[];

const mac = process.platform === 'darwin';
const line: MenuItemConstructorOptions = { type: 'separator' };

/** Not the `about` role, whose GTK dialog has buttons that lead nowhere. */
function showAbout(): void {
  const { electron, chrome, node } = process.versions;
  void dialog.showMessageBox({
    title: 'About Roundtrip',
    message: `Roundtrip ${app.getVersion()}`,
    detail: `Electron ${electron}, Chromium ${chrome}, Node ${node}`,
  });
}

/** The system's own items, which come before and after the commands. */
const BEFORE: { readonly [Name in MenuName]?: Items } = {
  Edit: [
    { role: 'undo' },
    { role: 'redo' },
    line,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
  ],
};
const AFTER: { readonly [Name in MenuName]?: Items } = {
  File: [mac ? { role: 'close', accelerator: 'Cmd+Shift+W' } : { role: 'quit' }],
  View: [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }, line, { role: 'togglefullscreen' }],
  Help: mac ? [] : [{ label: 'About Roundtrip', click: showAbout }],
};

function commandItems(entries: readonly MenuEntry[], choose: (id: string) => void): Items {
  const items: Items = [];
  const submenus = new Map<string, Items>();
  entries.forEach(({ id, title, group, submenu, accelerator, enabled, checked }, index) => {
    if (index > 0 && entries[index - 1]?.group !== group) items.push(line);
    if (submenu !== undefined && !submenus.has(submenu)) {
      const inner: Items = [];
      submenus.set(submenu, inner);
      items.push({ label: submenu, submenu: inner });
    }
    (submenus.get(submenu ?? '') ?? items).push({
      id,
      // One ampersand would mark the access key.
      label: title.replaceAll('&', '&&'),
      enabled,
      ...(checked !== undefined && { type: 'checkbox', checked }),
      // The page handles the keys, since it knows what has the focus. The menu only shows them.
      ...(accelerator !== undefined && { accelerator, registerAccelerator: false }),
      click: () => choose(id),
    });
  });
  return items;
}

let shape = '';

/** Shows the window's commands in the menu bar. A change of state alone is made in place, so an open menu stays. */
export function setNativeMenu(entries: readonly MenuEntry[], choose: (id: string) => void): void {
  const nextShape = JSON.stringify(entries.map(({ id, title }) => [id, title]));
  if (nextShape === shape) {
    for (const { id, enabled, checked = false } of entries)
      Object.assign(Menu.getApplicationMenu()?.getMenuItemById(id) ?? {}, { enabled, checked });
    return;
  }
  shape = nextShape;
  const menus = MENUS.flatMap((name): Items => {
    const own = entries.filter((entry) => entry.menu === name);
    const parts = [BEFORE[name] ?? [], commandItems(own, choose), AFTER[name] ?? []].filter((part) => part.length > 0);
    const submenu = parts.flatMap((part, index) => (index === 0 ? part : [line, ...part]));
    const windowMenu: Items = mac && name === 'Help' ? [{ role: 'windowMenu' }] : [];
    return submenu.length === 0 ? windowMenu : [...windowMenu, { label: name, submenu }];
  });
  Menu.setApplicationMenu(Menu.buildFromTemplate(mac ? [{ role: 'appMenu' }, ...menus] : menus));
}

/** Cut, copy and paste on a right click, where the page shows no menu of its own. */
export function showEditMenu({ isEditable, selectionText }: Electron.ContextMenuParams): void {
  if (isEditable) Menu.buildFromTemplate(BEFORE.Edit ?? []).popup();
  else if (selectionText !== '') Menu.buildFromTemplate([{ role: 'copy' }]).popup();
}
