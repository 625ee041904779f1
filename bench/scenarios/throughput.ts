import { fromCondaForge } from '../../build/machine/conda-forge.js';
import { newerPeers } from '../../build/test-needs.js';
import { tempFile } from '../../e2e/support/cleanup.ts';
import type { Nginx } from '../../e2e/support/nginx.ts';
import {
  commandLine,
  desktopApp,
  goProxy,
  mitmproxy,
  mockttp,
  type RunningProxy,
  relay,
  type StartProxy,
  smallPath,
  startOrigin,
} from '../contenders.ts';
import { goClients, HTTPS_KINDS, type Load, rateOf, wrk } from '../load.ts';
import { cpuSeconds } from '../process-usage.ts';
import { checkRecorded } from '../recorded.ts';
import type { Report } from '../report.ts';
import { alternate, isChosen, median, spread } from '../rounds.ts';
import type { Scenario, Settings } from '../scenario.ts';

interface Race<Name extends string> {
  label?: string;
  contenders: Partial<Record<Name, StartProxy>>;
  send(port: number, origin: Nginx, seconds: number): Promise<Load>;
  measure?: keyof typeof measures;
}

const measures = {
  'req/s': rateOf,
  ms: (load: Load) => load.medianMs ?? Number.NaN,
};

/** Puts each proxy under the same load, prints its median, and gives a function for the ratio of two of them. */
async function race<Name extends string>(settings: Settings, report: Report, plan: Race<Name>) {
  const { label = '', contenders, send, measure = 'req/s' } = plan;
  const origin = await startOrigin();
  const proxies: (RunningProxy & { name: string; loads: Load[] })[] = [];
  for (const [name, start] of Object.entries<StartProxy | undefined>(contenders)) {
    if (start && isChosen(name, settings)) proxies.push({ ...(await start(origin, settings)), name, loads: [] });
  }
  const results = await alternate(proxies, settings, async ({ port, pid, loads }, seconds) => {
    const before = cpuSeconds(pid);
    const load = await send(port, origin, seconds);
    loads.push(load);
    return { value: measures[measure](load), cpuMicroseconds: ((cpuSeconds(pid) - before) * 1e6) / load.answered };
  });
  const medians = new Map<string, number>();
  for (const [{ name, loads, finish }, rounds] of results) {
    const total = (key: 'answered' | 'failed' | 'cutOff') => loads.reduce((sum, load) => sum + load[key], 0);
    const values = rounds.map(({ value }) => value);
    const cpu = `${Math.round(median(rounds.map((round) => round.cpuMicroseconds)))} µs of CPU each`;
    const notes = [cpu, spread(values), total('failed') > 0 && `${total('failed')} failed`];
    medians.set(name, median(values));
    report.figure(label + name, median(values), measure, notes.filter(Boolean).join(', '));
    if (total('answered') === 0 || (finish && total('failed') > 0))
      report.check(`${name} answers every request`, false);
    if (finish) await checkRecorded(report, await finish(), total('answered'), total('cutOff'));
  }
  return (a: Name, b: Name) => (medians.get(a) ?? Number.NaN) / (medians.get(b) ?? Number.NaN);
}

const plainLoad = (port: number, origin: Nginx, seconds: number) => wrk(port, origin.url + smallPath, seconds);

/** The targets are set against Debian's mitmproxy, which is 8.1. The current one runs too, where it can be had. */
async function inspectors() {
  const current = await fromCondaForge(newerPeers.mitmproxy);
  const mitmproxies = { mitmproxy: mitmproxy('mitmdump'), ...(current && { 'mitmproxy 12': mitmproxy(current) }) };
  return { Mockttp: mockttp, ...mitmproxies, Roundtrip: commandLine };
}

const everyProxy = async () => ({ relay, 'Go ReverseProxy': goProxy, ...(await inspectors()) });

export const http: Scenario = {
  title: 'HTTP with full capture: wrk, 32 connections, 1 KB from nginx',
  async run(settings, report) {
    const ratio = await race(settings, report, { contenders: await everyProxy(), send: plainLoad });
    report.figure('Roundtrip / relay', ratio('Roundtrip', 'relay'), '×', { atLeast: 0.5 });
    for (const peer of ['Go ReverseProxy', 'Mockttp', 'mitmproxy', 'mitmproxy 12'] as const) {
      report.figure(`Roundtrip / ${peer}`, ratio('Roundtrip', peer), '×');
    }
  },
};

export const latency: Scenario = {
  title: 'Median latency on one connection',
  async run(settings, report) {
    const ratio = await race(settings, report, {
      contenders: await everyProxy(),
      send: (port, origin, seconds) => wrk(port, origin.url + smallPath, seconds, 1),
      measure: 'ms',
    });
    report.figure('Roundtrip / Go ReverseProxy', ratio('Roundtrip', 'Go ReverseProxy'), '×', { atMost: 1 });
  },
};

export const https: Scenario = {
  title: 'Intercepted HTTPS: 32 Go clients, 1 KB from nginx',
  async run(settings, report) {
    for (const kind of HTTPS_KINDS) {
      const ratio = await race(settings, report, {
        label: `${kind}, `,
        contenders: await inspectors(),
        send: (port, origin, seconds) =>
          goClients(`https://127.0.0.1:${origin.tlsPort}${smallPath}`, seconds, { port, kind }),
      });
      for (const [peer, atLeast] of [
        ['Mockttp', 4],
        ['mitmproxy', 12],
        ['mitmproxy 12', undefined],
      ] as const) {
        const target = kind === 'HTTP/1.1' && atLeast ? { atLeast } : undefined;
        report.figure(`${kind}, Roundtrip / ${peer}`, ratio('Roundtrip', peer), '×', target);
      }
    }
  },
};

export const desktop: Scenario = {
  title: 'HTTP through the app, with its window open',
  async run(settings, report) {
    const contenders = { Mockttp: mockttp, 'Roundtrip app': desktopApp };
    const ratio = await race(settings, report, { contenders, send: plainLoad });
    report.figure('Roundtrip app / Mockttp', ratio('Roundtrip app', 'Mockttp'), '×', { atLeast: 3 });
  },
};

/** A hundred rules of the kinds that people write, none of which matches the load. */
function idleRules(): string {
  const matches = Array.from({ length: 20 }, (_, n) => [
    `host:*.shop${n}.test`,
    `path:/api/v${n}/*`,
    `method:POST url:checkout${n}`,
    `header:x-debug-${n}`,
    `path~"^/items${n}/[0-9]+$"`,
  ]).flat();
  const rules = matches.map((match) => ({ match, action: { type: 'respond', status: 418, body: 'no' } }));
  return tempFile('rules.json', JSON.stringify({ version: 1, rules }));
}

export const rules: Scenario = {
  title: 'HTTP with 100 rules that match nothing',
  async run(settings, report) {
    const withRules: StartProxy = (origin) => commandLine(origin, settings, ['--rules', idleRules()]);
    const contenders = { Roundtrip: commandLine, 'Roundtrip with rules': withRules };
    const ratio = await race(settings, report, { contenders, send: plainLoad });
    report.figure('with rules / without', ratio('Roundtrip with rules', 'Roundtrip'), '×', { atLeast: 0.9 });
  },
};
