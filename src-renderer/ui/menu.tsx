import { Check, ChevronLeft, ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type MouseEvent, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { useModal } from './modal.ts';
import { attempt } from './toast.tsx';

interface MenuChoice {
  readonly title: string;
  /** As it is shown. */
  readonly shortcut?: string | undefined;
  readonly disabled?: boolean | undefined;
  readonly checked?: boolean | undefined;
  readonly run?: () => unknown;
  /** Makes it a submenu. */
  readonly items?: readonly MenuItem[];
}

export type MenuItem = MenuChoice | 'separator';

interface OpenMenu {
  readonly x: number;
  readonly y: number;
  readonly items: readonly MenuItem[];
}

const useMenu = create<{ open: OpenMenu | null }>(() => ({ open: null }));

/** Opens a menu: at the pointer for a right click, and otherwise under the element or the event's target. */
export function showMenu(at: MouseEvent | Element, items: readonly MenuItem[]): void {
  if (!(at instanceof Element)) at.preventDefault();
  const box = (at instanceof Element ? at : at.currentTarget).getBoundingClientRect();
  const pointed = !(at instanceof Element) && at.type === 'contextmenu';
  const place = pointed ? { x: at.clientX, y: at.clientY } : { x: box.left, y: box.bottom + 2 };
  useMenu.setState({ open: { ...place, items } });
}

/** Whether a key asks for the context menu. */
export function isMenuKey({ key, shiftKey }: KeyboardEvent): boolean {
  return key === 'ContextMenu' || (key === 'F10' && shiftKey);
}

/** At once, so that the focus is back in place before the chosen item moves it. */
function closeMenu(): void {
  flushSync(() => useMenu.setState({ open: null }));
}

export function MenuLayer() {
  const open = useMenu((state) => state.open);
  return open && <Menu {...open} />;
}

function Menu({ x, y, items }: OpenMenu) {
  const ref = useModal();
  const [submenu, setSubmenu] = useState<MenuChoice | null>(null);
  const shown = submenu?.items ?? items;
  const buttons = () => [...(ref.current?.querySelectorAll<HTMLElement>('.menu-item:enabled') ?? [])];

  useLayoutEffect(() => {
    const menu = ref.current;
    if (!menu) return;
    menu.style.left = `${Math.max(8, Math.min(x, innerWidth - menu.offsetWidth - 8))}px`;
    menu.style.top = `${Math.max(8, Math.min(y, innerHeight - menu.offsetHeight - 8))}px`;
    buttons()[submenu ? 1 : 0]?.focus();
  }, [x, y, submenu]);

  function onKeyDown(event: KeyboardEvent) {
    event.stopPropagation();
    if (event.key === 'Enter' || event.key === ' ') return;
    event.preventDefault();
    const all = buttons();
    const at = all.indexOf(document.activeElement as HTMLElement);
    const following = [...all.slice(at + 1), ...all.slice(0, at + 1)];
    if (event.key === 'Escape' || event.key === 'Tab') closeMenu();
    else if (event.key === 'ArrowDown') following[0]?.focus();
    else if (event.key === 'ArrowUp') all.at(Math.max(at, 0) - 1)?.focus();
    else if (event.key === 'Home') all[0]?.focus();
    else if (event.key === 'End') all.at(-1)?.focus();
    else if (event.key === 'ArrowLeft') setSubmenu(null);
    else if (event.key === 'ArrowRight' && all[at]?.ariaHasPopup) all[at].click();
    else following.find((button) => button.textContent?.[0]?.toLowerCase() === event.key)?.focus();
  }

  function choose(item: MenuChoice) {
    if (item.items) return setSubmenu(item);
    closeMenu();
    attempt(() => item.run?.());
  }

  return (
    <dialog
      ref={ref}
      className="menu"
      aria-label="Menu"
      onKeyDown={onKeyDown}
      onCancel={closeMenu}
      onContextMenu={(event) => event.preventDefault()}
      onPointerDown={(event) => event.target === event.currentTarget && closeMenu()}
    >
      <div role="menu" aria-label={submenu?.title ?? 'Actions'} key={submenu?.title}>
        {submenu && (
          <button type="button" role="menuitem" className="menu-item muted" onClick={() => setSubmenu(null)}>
            <ChevronLeft aria-hidden /> Back
          </button>
        )}
        {shown.map((item, index) =>
          item === 'separator' ? <hr key={index} /> : <Item key={index} item={item} onChoose={choose} />,
        )}
      </div>
    </dialog>
  );
}

function Item({ item, onChoose }: { item: MenuChoice; onChoose(item: MenuChoice): void }) {
  const role =
    item.checked === undefined ? { role: 'menuitem' } : { role: 'menuitemcheckbox', 'aria-checked': item.checked };
  return (
    <button
      type="button"
      {...role}
      className="menu-item"
      aria-haspopup={item.items && 'menu'}
      disabled={item.disabled}
      onPointerMove={(event) => event.currentTarget.focus()}
      onClick={() => onChoose(item)}
    >
      <span className="menu-mark">{item.checked && <Check aria-hidden />}</span>
      <span className="grow truncate">{item.title}</span>
      {item.shortcut && <kbd aria-hidden>{item.shortcut}</kbd>}
      {item.items && <ChevronRight aria-hidden className="muted" />}
    </button>
  );
}
