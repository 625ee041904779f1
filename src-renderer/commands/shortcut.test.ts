import { expect, test } from 'vitest';
import { describeShortcut, isBareKey, matchesShortcut } from './shortcut.ts';

const none = { code: '', ctrlKey: false, metaKey: false, altKey: false, shiftKey: false };

test.each([
  ['Mod+K', { key: 'k', ctrlKey: true }, false, true],
  ['Mod+K', { key: 'k', ctrlKey: true }, true, false],
  ['Mod+K', { key: 'k', metaKey: true }, true, true],
  ['Mod+K', { key: 'K', ctrlKey: true, shiftKey: true }, false, false],
  ['Mod+Shift+K', { key: 'K', ctrlKey: true, shiftKey: true }, false, true],
  ['Mod+K', { key: 'л', code: 'KeyK', ctrlKey: true }, false, true],
  ['Mod+K', { key: 't', code: 'KeyK', ctrlKey: true }, false, false],
  ['Mod+S', { key: ';', code: 'KeyS', ctrlKey: true, altKey: true }, false, false],
  ['Mod+E', { key: '.', code: 'KeyE', ctrlKey: true }, false, false],
  ['Alt+1', { key: '¡', code: 'Digit1', altKey: true }, true, true],
  ['Mod+1', { key: '&', code: 'Digit1', ctrlKey: true }, false, true],
  ['Mod+.', { key: '.', ctrlKey: true, shiftKey: true }, false, true],
  ['Delete', { key: 'Backspace' }, true, true],
  ['Delete', { key: 'Backspace' }, false, false],
])('%s against %o (macOS: %s) is %s', (shortcut, keys, mac, expected) => {
  expect(matchesShortcut(shortcut, { ...none, ...keys }, mac)).toBe(expected);
});

test('keys that typing could press are bare', () => {
  expect(['P', 'Shift+P', 'Delete', 'F', 'F1', 'Mod+P', 'Alt+1'].filter(isBareKey)).toEqual([
    'P',
    'Shift+P',
    'Delete',
    'F',
  ]);
});

test('a shortcut is written as each system writes it', () => {
  expect([true, false].map((mac) => describeShortcut('Mod+Shift+K', mac))).toEqual(['⌘⇧K', 'Ctrl+Shift+K']);
});
