import { Command as Chooser } from 'cmdk';
import { Check, Search } from 'lucide-react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { useModal } from '../ui/modal.ts';
import { fullTitle } from './command.ts';
import { isEnabled, runCommand, shortcutOf, useCommands } from './registry.ts';
import './palette.css';

const usePalette = create(() => ({ open: false }));

export function openPalette(): void {
  usePalette.setState({ open: true });
}

/** At once, so that the focus is back in place before the command moves it. */
function closePalette(): void {
  flushSync(() => usePalette.setState({ open: false }));
}

/** Every typed word must be in the title, and a title that starts with the text comes first. */
function score(_id: string, typed: string, [title = '', menu = '']: string[] = []): number {
  const text = typed.trim().toLowerCase();
  const words = `${title} ${menu}`.toLowerCase();
  if (!text.split(/\s+/).every((word) => words.includes(word))) return 0;
  return words.startsWith(text) ? 1 : 0.5;
}

export function PaletteLayer() {
  return usePalette((state) => state.open) && <Palette />;
}

function Palette() {
  const ref = useModal();
  const commands = useCommands();
  return (
    <dialog
      ref={ref}
      className="dialog palette"
      aria-label="Commands"
      onCancel={closePalette}
      onPointerDown={(event) => event.target === event.currentTarget && closePalette()}
    >
      <Chooser label="Command" loop filter={score} vimBindings={false}>
        <div className="palette-input row">
          <Search aria-hidden className="muted" />
          <Chooser.Input placeholder="Type a command" data-autofocus className="grow" />
        </div>
        <Chooser.Empty className="padded muted">No command has these words.</Chooser.Empty>
        <Chooser.List label="Commands">
          {commands
            .filter((command) => isEnabled(command) && command.id !== 'window.palette')
            .sort((a, b) => Number(b.menu === 'Exchange') - Number(a.menu === 'Exchange'))
            .map((command) => {
              const { id, menu, checked } = command;
              const name = fullTitle(command);
              return (
                <Chooser.Item
                  key={id}
                  value={id}
                  keywords={[name, menu]}
                  className="row"
                  onSelect={() => {
                    closePalette();
                    runCommand(id);
                  }}
                >
                  <span className="palette-menu muted" aria-hidden>
                    {menu}
                  </span>
                  <span className="truncate">{name}</span>
                  {checked?.() && <Check aria-label="on" className="tone-accent" />}
                  <span className="grow" />
                  <kbd aria-hidden>{shortcutOf(id)}</kbd>
                </Chooser.Item>
              );
            })}
        </Chooser.List>
      </Chooser>
    </dialog>
  );
}
