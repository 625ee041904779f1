import { availableParallelism, cpus, loadavg } from 'node:os';
import { parseArgs } from 'node:util';
import { cleanUp } from '../e2e/support/cleanup.ts';
import { Report } from './report.ts';
import type { Scenario, Settings } from './scenario.ts';
import { bodies } from './scenarios/bodies.ts';
import { connections } from './scenarios/connections.ts';
import { har } from './scenarios/har.ts';
import { library } from './scenarios/library.ts';
import { million } from './scenarios/million.ts';
import { desktop, http, https, latency, rules } from './scenarios/throughput.ts';
import { window } from './scenarios/window.ts';

const scenarios = new Map<string, Scenario>(
  Object.entries({ http, latency, https, rules, desktop, window, connections, bodies, million, library, har }),
);

const usage = `Usage: npm run bench -- [SCENARIO...] [--quick] [--rounds N] [--seconds N] [--only NAME,...] [--profile DIR]

${[...scenarios].map(([name, { title }]) => `  ${name.padEnd(13)}${title}`).join('\n')}

  --quick      One short round and small sizes: shows that it all works, and judges nothing
  --only       Run only the contenders whose names start so, such as relay,roundtrip
  --profile    Write CPU profiles of roundtrip capture's threads into DIR`;

function wholeNumber(flag: string, text: string | undefined, otherwise: number): number {
  if (text === undefined) return otherwise;
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number above 0, not ${text}`);
  return Number(text);
}

/** Runs the scenarios named, or all. A missed target is reported; only a wrong result or a crash fails the run. */
export async function main(args: string[]): Promise<number> {
  const [flag, text] = [{ type: 'boolean' }, { type: 'string' }] as const;
  const options = { quick: flag, help: flag, rounds: text, seconds: text, only: text, profile: text };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const unknown = positionals.find((name) => !scenarios.has(name));
  if (unknown) throw new Error(`No scenario is called ${unknown}.\n\n${usage}`);
  if (values.help) {
    console.log(usage);
    return 0;
  }
  const quick = values.quick ?? false;
  const settings: Settings = {
    quick,
    rounds: wholeNumber('--rounds', values.rounds, quick ? 1 : 3),
    seconds: wholeNumber('--seconds', values.seconds, quick ? 1 : 5),
    only: values.only?.toLowerCase().split(','),
    profileFolder: values.profile,
  };
  process.once('SIGINT', () => process.exit(130));
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, load ${loadavg()[0]}, Node ${process.version}`);
  console.log(`Medians of ${settings.rounds} alternating rounds of ${settings.seconds} s`);
  const report = new Report(!quick);
  for (const [name, scenario] of scenarios) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.log(`\n${name}: ${scenario.title}`);
    await scenario.run(settings, report).catch((error: unknown) => report.check(String(error), false));
    cleanUp();
  }
  console.log(`\n${report.summary()}`);
  return report.faults === 0 ? 0 : 1;
}
