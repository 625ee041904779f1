import type { Command } from 'commander';
import { prepareDataDir } from '../storage/data-dir.ts';
import type { CommonOptions } from './usage.ts';

export function addCaCommand(program: Command): void {
  program
    .command('ca')
    .description('print the CA certificate as PEM, for a client to trust')
    .action(async (options: CommonOptions) => {
      const { authorityPem } = await import('../inspector/device-feature.ts');
      process.stdout.write(await authorityPem(prepareDataDir(options.dataDir)));
    });
}
