import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { messageOf } from '../../src-shared/failure.ts';
import { addAppCommand } from './app-command.ts';
import { addCaCommand } from './ca-command.ts';
import { addCaptureCommand } from './capture-command.ts';
import { addExportCommand } from './export-command.ts';
import { addImportCommand } from './import-command.ts';
import { addListCommand } from './list-command.ts';
import { addReplayCommand } from './replay-command.ts';
import { addShowCommand } from './show-command.ts';
import { UsageError } from './usage.ts';

const program = new Command('roundtrip')
  .version(manifest.version)
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

for (const add of [
  addAppCommand,
  addCaptureCommand,
  addListCommand,
  addShowCommand,
  addReplayCommand,
  addImportCommand,
  addExportCommand,
  addCaCommand,
]) {
  add(program);
}
for (const command of [program, ...program.commands]) {
  command.option('--data-dir <folder>', 'where the CA, settings and captures are kept');
}
// `roundtrip --data-dir D list FILE` means the same as with the flag at the end.
program.hook('preAction', (_, command) => {
  command.setOptionValue('dataDir', command.getOptionValue('dataDir') ?? program.getOptionValue('dataDir'));
});

// A reader that has had enough, such as `head`, is no failure.
for (const output of [process.stdout, process.stderr]) {
  output.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  // On Electron's Node, commander would otherwise take the script's path for an argument.
  await program.parseAsync(process.argv, { from: 'node' });
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    process.stderr.write(`roundtrip: ${messageOf(error)}\n`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
