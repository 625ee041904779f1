import type { Page } from '@playwright/test';
import { commandLine, smallPath, startOrigin } from '../contenders.ts';
import { wrk } from '../load.ts';
import { cpuSeconds, peakMegabytes, secondsFor } from '../process-usage.ts';
import { proxyClient } from '../proxy-client.ts';
import { checkRecorded } from '../recorded.ts';
import type { Report } from '../report.ts';
import type { Scenario, Settings } from '../scenario.ts';
import { callFrom, exchangeList, openApp } from '../window-driver.ts';

const pageRows = 50;

/** Records `count` exchanges, comparing the last tenth with the first. One unlike the rest comes in the middle. */
async function record(count: number, settings: Settings, report: Report): Promise<string> {
  const origin = await startOrigin();
  const { port, pid, finish } = await commandLine(origin, settings);
  let answered = 0;
  let cutOff = 0;
  /** Gives the CPU time of an exchange on the way there, in microseconds. */
  async function fillTo(total: number): Promise<number> {
    const before = { cpu: cpuSeconds(pid), answered };
    do {
      const load = await wrk(port, origin.url + smallPath, 1);
      if (load.failed > 0 || load.answered === 0) throw new Error(`${load.failed} requests failed after ${answered}`);
      answered += load.answered;
      cutOff += load.cutOff;
    } while (answered < total);
    return ((cpuSeconds(pid) - before.cpu) * 1e6) / (answered - before.answered);
  }
  async function checkpoint(from: number, to: number) {
    await fillTo(from);
    const figures = { cost: await fillTo(to), memory: peakMegabytes(pid) };
    report.figure(`at ${answered}: CPU for an exchange`, figures.cost, 'µs');
    report.figure(`at ${answered}: peak memory`, figures.memory, 'MB');
    return figures;
  }
  const early = await checkpoint(count * 0.02, count * 0.1);
  await fillTo(count * 0.5);
  const client = proxyClient(port, 1);
  await client.fetched(`http://localhost:${origin.port}/missing`);
  client.close();
  const late = await checkpoint(count * 0.9, count);
  report.figure('growth in the cost of an exchange', late.cost / early.cost, '×', { atMost: 1.2 });
  report.figure('growth in memory', late.memory / early.memory, '×', { atMost: 1.2 });
  const file = await finish();
  await checkRecorded(report, file, answered, cutOff);
  return file;
}

/** Waits for a full page, or for all that there is, and gives the number of rows. */
async function firstPage(page: Page, filter: string): Promise<number> {
  const view = 'bench';
  await callFrom(page, 'view.set', { view, filter });
  for (;;) {
    const { rows, phase } = await callFrom(page, 'view.page', { view, offset: 0, limit: pageRows });
    if (rows.length === pageRows || phase !== 'searching') return rows.length;
  }
}

export const million: Scenario = {
  title: 'Recording 1,000,000 exchanges, then opening and filtering them in the app',
  async run(settings, report) {
    const path = await record(settings.quick ? 10_000 : 1_000_000, settings, report);
    const { page, finish } = await openApp();
    const opening = await secondsFor(async () => {
      await callFrom(page, 'capture.open', { path });
      await exchangeList(page).evaluate(async (list, text) => {
        while (!list.textContent?.includes(text)) await new Promise(requestAnimationFrame);
      }, smallPath);
    });
    report.figure('opening it, until rows show', opening * 1000, 'ms', { atMost: 1000 });
    const expectedRows = {
      'host:127.0.0.1': pageRows,
      'host:localhost': 1,
      'method:GET': pageRows,
      'method:POST': 0,
      'status:2xx': pageRows,
      'status:404': 1,
    };
    for (const [filter, expected] of Object.entries(expectedRows)) {
      const started = performance.now();
      const rows = await firstPage(page, filter);
      report.figure(`first page of ${filter}`, performance.now() - started, 'ms', { atMost: 200 });
      if (rows !== expected) report.check(`${filter} gives ${expected} rows, not ${rows}`, false);
    }
    await finish();
  },
};
