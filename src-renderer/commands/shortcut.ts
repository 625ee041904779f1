type Keys = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

const KEY_NAMES: Readonly<Record<string, string>> = {
  Up: 'ArrowUp',
  Down: 'ArrowDown',
  Left: 'ArrowLeft',
  Right: 'ArrowRight',
  Space: ' ',
};
const MAC_SIGNS: Readonly<Record<string, string>> = {
  Mod: '⌘',
  Alt: '⌥',
  Shift: '⇧',
  Enter: '↩',
  Delete: '⌫',
  Backspace: '⌫',
};
const ARROWS: Readonly<Record<string, string>> = { Up: '↑', Down: '↓', Left: '←', Right: '→' };

export function matchesShortcut(shortcut: string, event: Keys, mac: boolean): boolean {
  const parts = shortcut.split('+');
  const key = parts.at(-1) ?? '';
  const [mod, other] = mac ? [event.metaKey, event.ctrlKey] : [event.ctrlKey, event.metaKey];
  if (other || mod !== parts.includes('Mod') || event.altKey !== parts.includes('Alt')) return false;
  // Whether a sign or a digit takes Shift depends on the layout.
  const sign = /^[^a-z]$/i.test(key);
  if (event.shiftKey !== parts.includes('Shift') && !(sign && event.key === key && event.shiftKey)) return false;
  if (mac && key === 'Delete' && event.key === 'Backspace') return true;
  if (event.key.toLowerCase() === (KEY_NAMES[key] ?? key).toLowerCase()) return true;
  // Option, and layouts that are not Latin, give other characters, as some layouts' digit keys do: go by the place.
  return event.code === `Digit${key}` || (event.code === `Key${key}` && !/^[ -~]$/.test(event.key));
}

/** Whether typing text could press it. */
export function isBareKey(shortcut: string): boolean {
  return !/\b(Mod|Alt)\+|^F\d+$/.test(shortcut);
}

export function describeShortcut(shortcut: string, mac: boolean): string {
  const parts = shortcut.split('+').map((part) => ARROWS[part] ?? part);
  return mac ? parts.map((part) => MAC_SIGNS[part] ?? part).join('') : parts.join('+').replace('Mod', 'Ctrl');
}
