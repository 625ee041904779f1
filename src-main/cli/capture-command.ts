import { type Command, Option } from 'commander';
import { addListenFlags, addUpstreamFlags } from './network-flags.ts';
import { collect } from './usage.ts';

export function addCaptureCommand(program: Command): void {
  const command = program
    .command('capture')
    .description('capture with no window, until Ctrl+C')
    .option('--out <file>', 'the capture to write or add to (default: a new one in the data folder)');
  addUpstreamFlags(addListenFlags(command))
    .option('--rules <file>', 'change traffic by the rules in this file, which is read again when it is saved')
    .option('--script <file>', 'let the rules run this module', collect)
    .addOption(new Option('--json', 'print each exchange as a line of JSON').conflicts('quiet'))
    .option('--quiet', 'print no exchanges')
    .action(async (flags) => (await import('./capture-run.ts')).runCapture(flags));
}
