import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import { smallPath, startOrigin } from '../contenders.ts';
import { checkRecorded } from '../recorded.ts';
import { median } from '../rounds.ts';
import type { Scenario } from '../scenario.ts';
import { exchangeList, openApp } from '../window-driver.ts';

const perSecond = 2000;

/**
 * Sends requests at a steady rate, each with the time at which it was sent in its query. It uses bare sockets, because
 * an HTTP client would take as much of the two cores as the app does.
 */
async function steadyLoad(port: number, url: string, seconds: number) {
  const fields = `Host: ${new URL(url).host}\r\n\r\n`;
  const sentAt: number[] = [];
  let answered = 0;
  const sockets = Array.from({ length: 32 }, () =>
    connect({ host: '127.0.0.1', port, noDelay: true }).on('data', (bytes) => {
      answered += bytes.toString('latin1').split('HTTP/1.1 200').length - 1;
    }),
  );
  const started = Date.now();
  while (answered < perSecond * seconds && Date.now() - started < seconds * 10_000) {
    const now = Date.now();
    while (sentAt.length < Math.min((now - started) / 1000, seconds) * perSecond) {
      sockets[sentAt.push(now) % sockets.length]?.write(`GET ${url}?sent-${now} HTTP/1.1\r\n${fields}`);
    }
    await setTimeout(5);
  }
  for (const socket of sockets) socket.end();
  return { sentAt, answered, rate: (answered * 1000) / (Date.now() - started) };
}

/** Notes in the page each task over 50 ms, and after each frame the newest request that the list shows. */
function watch(page: Page) {
  return exchangeList(page).evaluateHandle((list) => {
    const seen = { longTasks: [] as number[], frames: [] as { at: number; newest: number }[] };
    new PerformanceObserver((tasks) => {
      for (const { duration } of tasks.getEntries()) seen.longTasks.push(duration);
    }).observe({ type: 'longtask' });
    new MutationObserver(() => {
      const times = [...(list.textContent ?? '').matchAll(/sent-(\d{13})/g)].map(([, time]) => Number(time));
      requestAnimationFrame(() => seen.frames.push({ at: Date.now(), newest: Math.max(0, ...times) }));
    }).observe(list, { subtree: true, childList: true, characterData: true });
    return seen;
  });
}

async function scrollFor(page: Page, seconds: number): Promise<void> {
  await exchangeList(page).hover();
  const until = Date.now() + seconds * 1000;
  for (let turn = 0; Date.now() < until; turn++) {
    await page.mouse.wheel(0, turn % 30 < 20 ? -400 : 400);
    await setTimeout(16);
  }
}

export const window: Scenario = {
  title: 'The window at 2,000 exchanges a second',
  async run({ rounds, seconds }, report) {
    const url = (await startOrigin()).url + smallPath;
    const { page, port, finish } = await openApp();
    const warmUp = await steadyLoad(port, url, 2);
    const watching = await watch(page);
    const following = await steadyLoad(port, url, rounds * seconds);
    await setTimeout(1000);
    const [scrolling] = await Promise.all([steadyLoad(port, url, rounds * seconds), scrollFor(page, rounds * seconds)]);
    const { frames, longTasks } = await watching.jsonValue();

    // Rows pass faster than frames, so a request counts as shown once the list has reached it.
    const delays = following.sentAt
      .map((sent) => (frames.find(({ newest }) => newest >= sent)?.at ?? Number.POSITIVE_INFINITY) - sent)
      .sort((a, b) => a - b);
    report.figure('rate reached', Math.min(following.rate, scrolling.rate), 'req/s');
    report.figure('from sent to shown, median', median(delays), 'ms', { atMost: 100 });
    for (const percent of [90, 99]) {
      const delay = Number(delays[Math.floor((delays.length * percent) / 100)]);
      report.figure(`from sent to shown, ${percent}th percentile`, delay, 'ms');
    }
    report.figure('tasks over 50 ms, following and scrolling', longTasks.length, '', { atMost: 0 });
    if (longTasks.length > 0) report.figure('the longest', Math.max(...longTasks), 'ms');
    await checkRecorded(report, await finish(), warmUp.answered + following.answered + scrolling.answered);
  },
};
