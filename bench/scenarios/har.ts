import { rmSync, statSync } from 'node:fs';
import { builtCommand } from '../../build/bundle.js';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { runProgram, succeeded } from '../../e2e/support/programs.ts';
import { type HarShape, OTHER_SHAPES, ordinaryEntries, writeHar } from '../har-shapes.ts';
import { programFile } from '../load.ts';
import type { Report } from '../report.ts';
import type { Scenario } from '../scenario.ts';

/** Runs the built command with its output thrown away, which is as large as the file. */
async function measured(...args: string[]) {
  const command = [process.execPath, '--import', programFile('print-peak-memory.js'), builtCommand, ...args];
  const started = performance.now();
  const { stderr } = await succeeded(runProgram('sh', ['-c', 'exec "$@" > /dev/null', 'sh', ...command]));
  const megabytes = (Number(/peak kB (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6;
  return { seconds: (performance.now() - started) / 1000, megabytes, stderr };
}

/** Gives the seconds that the import took. */
async function importAndExport(report: Report, name: string, shape: HarShape, megabytes: number): Promise<number> {
  const [har, capture] = [tempFile('large.har'), tempFile('imported.rtcap')];
  const entries = writeHar(har, shape(megabytes));
  const imported = await measured('import', har, '--out', capture);
  const exported = await measured('export', capture, '--format', 'har');
  const added = Number(/^added ([\d,]+)/.exec(imported.stderr)?.[1]?.replaceAll(',', ''));
  report.check(
    `${name}, ${Math.round(statSync(har).size / 1e6)} MB: ${entries} entries, ${added} added`,
    added === entries,
  );
  report.figure('  import', imported.seconds, 's');
  report.figure('  peak memory of the import', imported.megabytes, 'MB', { atMost: 400 });
  report.figure('  peak memory of its export', exported.megabytes, 'MB', { atMost: 400 });
  for (const file of [har, capture]) rmSync(file);
  return imported.seconds;
}

export const har: Scenario = {
  title: 'Importing and exporting 500 MB HAR files',
  async run({ quick }, report) {
    const megabytes = quick ? 20 : 500;
    const tenth = await importAndExport(report, 'ordinary entries', ordinaryEntries, megabytes / 10);
    const whole = await importAndExport(report, 'ordinary entries', ordinaryEntries, megabytes);
    report.figure('time for ten times the entries', whole / tenth, '×', { atMost: 12 });
    for (const [name, shape] of Object.entries(OTHER_SHAPES)) await importAndExport(report, name, shape, megabytes);
  },
};
