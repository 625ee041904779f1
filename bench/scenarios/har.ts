import { randomBytes } from 'node:crypto';
import { appendFileSync, rmSync, statSync } from 'node:fs';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { succeeded } from '../../e2e/support/programs.ts';
import { roundtrip } from '../../e2e/support/roundtrip.ts';
import { programFile } from '../load.ts';
import { checkRecorded } from '../recorded.ts';
import type { Report } from '../report.ts';
import type { Scenario } from '../scenario.ts';

/** About 10 KB of JSON. */
function entry(n: number): string {
  const text = JSON.stringify({ id: n, items: Array.from({ length: 90 }, () => randomBytes(48).toString('hex')) });
  const headers = [{ name: 'Content-Type', value: 'application/json' }];
  const message = { httpVersion: 'HTTP/1.1', cookies: [], headers, headersSize: -1, bodySize: -1 };
  const content = { size: text.length, mimeType: 'application/json', text };
  return JSON.stringify({
    startedDateTime: new Date(Date.UTC(2024, 0, 1) + n * 10).toISOString(),
    time: 3,
    request: { ...message, method: 'GET', url: `https://api.shop.test/items/${n}`, queryString: [] },
    response: { ...message, status: 200, statusText: 'OK', redirectURL: '', content },
    cache: {},
    timings: { send: 1, wait: 1, receive: 1 },
  });
}

async function importEntries(report: Report, count: number) {
  const har = tempFile('large.har', '{"log":{"version":"1.2","creator":{"name":"bench","version":"1"},"entries":[');
  for (let n = 0; n < count; n++) appendFileSync(har, `${n === 0 ? '' : ','}${entry(n)}`);
  appendFileSync(har, ']}}');
  const capture = tempFile('imported.rtcap');
  const nodeFlags = ['--import', programFile('print-peak-memory.js')];
  const started = performance.now();
  const { stderr } = await succeeded(roundtrip(['import', har, '--out', capture], { nodeFlags }));
  const seconds = (performance.now() - started) / 1000;
  report.figure(`${count} entries, ${Math.round(statSync(har).size / 1e6)} MB`, seconds, 's');
  await checkRecorded(report, capture, count);
  for (const file of [har, capture]) rmSync(file);
  return { seconds, megabytes: (Number(/peak kB (\d+)/.exec(stderr)?.[1]) * 1024) / 1e6 };
}

export const har: Scenario = {
  title: 'Importing a 500 MB HAR file',
  async run({ quick }, report) {
    const count = quick ? 2_000 : 51_000;
    const tenth = await importEntries(report, count / 10);
    const whole = await importEntries(report, count);
    report.figure('peak memory', whole.megabytes, 'MB', { atMost: 400 });
    report.figure('time for ten times the entries', whole.seconds / tenth.seconds, '×', { atMost: 12 });
  },
};
