import { setTimeout } from 'node:timers/promises';
import { smallPath, startOrigin } from '../contenders.ts';
import { peakMegabytes } from '../process-usage.ts';
import { proxyClient } from '../proxy-client.ts';
import { checkRecorded } from '../recorded.ts';
import type { Scenario } from '../scenario.ts';
import { callFrom, openApp } from '../window-driver.ts';

const waves = 10;

export const connections: Scenario = {
  title: '5,000 open connections to the app',
  async run({ quick }, report) {
    const count = quick ? 200 : 5000;
    const url = (await startOrigin()).url + smallPath;
    const app = await openApp();
    const clients = Array.from({ length: waves }, () => proxyClient(app.port, count / waves));
    const onEveryConnection = (client: (typeof clients)[number]) =>
      Promise.all(Array.from({ length: count / waves }, () => client.fetched(url)));

    // They connect in waves that fit a listen queue. Then all of them ask again at once.
    const answers = [];
    for (const client of clients) answers.push(...(await onEveryConnection(client)));
    const started = performance.now();
    answers.push(...(await Promise.all(clients.map(onEveryConnection))).flat());
    report.figure('a request on each, all at once', performance.now() - started, 'ms');
    const answered = answers.filter(Boolean).length;
    report.check(`${answered} of ${2 * count} requests are served`, answered === 2 * count);

    await setTimeout(1000);
    const query = { from: 0, to: Date.now(), offset: 0, limit: 0, show: 'open' } as const;
    const lanes = await callFrom(app.page, 'session.lanes', query);
    report.check(`the window has ${lanes.count} open lanes`, lanes.count === count);
    report.figure('peak memory of the main process', peakMegabytes(app.pid), 'MB');
    for (const client of clients) client.close();
    await checkRecorded(report, await app.finish(), answered);
  },
};
