import { type Command, Option } from 'commander';
import { formatCount } from '../../src-shared/quantities.ts';
import { say } from './stderr.ts';

interface ExportOptions {
  readonly format: 'har' | 'curl';
  readonly filter?: string;
  readonly mask?: boolean;
}

async function exportCapture(file: string, { format, filter = '', mask = false }: ExportOptions): Promise<void> {
  const [{ exportFrom }, { runInTerminal, sayWarnings }, { filterFromFlag }, { print }] = await Promise.all([
    import('../inspector/format-files.ts'),
    import('./terminal-job.ts'),
    import('./filter-flag.ts'),
    import('./stdout.ts'),
  ]);
  // A filter that cannot be read is a wrong call.
  filterFromFlag(filter);
  const drawn = process.stderr.isTTY && !process.stdout.isTTY;
  const report = await runInTerminal('exporting', drawn, (job) =>
    exportFrom(file, { format, filter, mask }, print, job),
  );
  sayWarnings(report.warnings);
  if (report.mask === null) return;
  for (const { what, count } of report.mask.masked) say(`masked ${what}: ${formatCount(count)}`);
  if (report.mask.masked.length === 0) say('found nothing to mask');
  for (const caution of report.mask.cautions) say(`warning: ${caution}`);
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description("write a capture's exchanges to stdout, as HAR 1.2 or as curl commands for a POSIX shell")
    .argument('<file>', 'a capture')
    .addOption(new Option('--format <format>', 'what to write').choices(['har', 'curl']).makeOptionMandatory())
    .option('--filter <expr>', 'only those that match')
    .option('--mask', 'replace credentials, cookies and tokens, and say on stderr what was replaced')
    .action(exportCapture);
}
