import { startGo } from '../../e2e/support/go.ts';
import { type ListeningProgram, runProgram, succeeded } from '../../e2e/support/programs.ts';
import { smallPath, startNodeProgram, startOrigin } from '../contenders.ts';
import { goClients, programFile, rateOf, wrk } from '../load.ts';
import { installPeer } from '../peer-packages.ts';
import type { Report } from '../report.ts';
import { alternate, isChosen, median, spread } from '../rounds.ts';
import type { Scenario } from '../scenario.ts';

function compare(report: Report, role: string, rates: Map<string, number[]>): void {
  for (const [name, rounds] of rates) report.figure(`${role}, ${name}`, median(rounds), 'req/s', spread(rounds));
  const ratio = median(rates.get('Roundtrip') ?? []) / median(rates.get('node:http') ?? []);
  report.figure(`${role}, Roundtrip / node:http`, ratio, '×', { atLeast: 1 });
}

function startServer(name: string): Promise<ListeningProgram> {
  return name === 'Go' ? startGo(programFile('peer.go'), ['server']) : startNodeProgram('hello-server.js', name);
}

async function clientRate(name: string, url: string, seconds: number): Promise<number> {
  if (name === 'Go') return rateOf(await goClients(url, seconds));
  const installed = name === 'undici' ? [await installPeer(name)] : [];
  const args = [programFile('client.js'), name, url, String(seconds), ...installed];
  return Number((await succeeded(runProgram(process.execPath, args))).stdout);
}

export const library: Scenario = {
  title: 'roundtrip/http: a hello-world server under wrk, and a client fetching 1 KB from nginx, 32 at a time',
  async run(settings, report) {
    const chosen = (...names: string[]) => names.filter((name) => isChosen(name, settings));
    const ports = new Map<string, number>();
    for (const name of chosen('Go', 'node:http', 'Roundtrip')) ports.set(name, (await startServer(name)).port);
    const served = await alternate([...ports.keys()], settings, async (name, seconds) => {
      const load = await wrk(Number(ports.get(name)), undefined, seconds);
      if (load.failed > 0) report.check(`${name} answers every request`, false);
      return rateOf(load);
    });
    compare(report, 'server', served);

    const url = (await startOrigin()).url + smallPath;
    const clients = chosen('Go', 'undici', 'node:http', 'Roundtrip');
    compare(report, 'client', await alternate(clients, settings, (name, seconds) => clientRate(name, url, seconds)));
  },
};
