import type { Command } from 'commander';
import { formatCount } from '../../src-shared/quantities.ts';
import { say } from './stderr.ts';

interface ImportOptions {
  readonly out: string;
  readonly readFiles?: boolean;
}

async function importSource(source: string, { out, readFiles = false }: ImportOptions): Promise<void> {
  const [{ importInto }, { runInTerminal, sayWarnings }] = await Promise.all([
    import('../inspector/format-files.ts'),
    import('./terminal-job.ts'),
  ]);
  const report = await runInTerminal('importing', process.stderr.isTTY, (job) =>
    importInto(out, source, readFiles, job),
  );
  sayWarnings(report.warnings);
  if (!readFiles && report.filesNamed.length > 0) say('add --read-files to read the files that the commands name');
  const added = `${formatCount(report.exchanges, 'exchange')} in ${formatCount(report.sessions, 'session')}`;
  say(`added ${added} to ${out}${report.skipped > 0 ? `, and skipped ${formatCount(report.skipped)}` : ''}`);
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description('add a HAR file, a text file of curl commands or another capture to a capture; nothing is sent or run')
    .argument('<source>', 'what to add; its format is told from its content')
    .requiredOption('--out <file>', 'the capture, made if it is missing')
    .option('--read-files', 'read the local files that curl commands name, as in -d @file')
    .action(importSource);
}
