import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { addAppFlags, faultOfFile } from './app-flags.ts';
import { networkOverrides } from './network-flags.ts';
import { UsageError } from './usage.ts';

function checkOperands(program: Command, [file, ...more]: readonly string[]): void {
  if (file === undefined) return;
  if (/^[\w-]+$/.test(file) && !existsSync(file)) {
    const names = program.commands.map((command) => command.name()).join(', ');
    throw new UsageError(`there is no command or file named "${file}"; the commands are ${names}`);
  }
  if (more.length > 0) throw new UsageError(`the app opens one file, and ${more.length + 1} were given`);
  const fault = faultOfFile(file);
  if (fault !== undefined) throw new Error(fault);
}

export function addAppCommand(program: Command): void {
  addAppFlags(program)
    .description('Inspect HTTP traffic without changing it. With no command, opens the app.')
    .usage('[file] [options]\n       roundtrip <command> [options]')
    // Several, so that a mistyped command with its arguments gets the message above.
    .argument('[file...]', 'a capture to open, or a HAR file to import')
    .helpCommand(true)
    .hook('preSubcommand', (_, command) => {
      const given = (name: string) => name !== 'dataDir' && program.getOptionValueSource(name) === 'cli';
      const stray = program.options.find((option) => given(option.attributeName()));
      if (stray) throw new UsageError(`put ${stray.long} after "${command.name()}"`);
    })
    .action(async (operands: string[]) => {
      checkOperands(program, operands);
      networkOverrides(program.opts());
      const { hasDisplay } = await import('../../build/machine/display.js');
      if (!hasDisplay()) throw new Error('there is no display to open a window on; `roundtrip capture` needs none');
      const { openApp } = await import('../../build/electron/open-app.js');
      process.exitCode = await openApp(join(import.meta.dirname, '..', '..'), process.argv.slice(2));
    });
}
