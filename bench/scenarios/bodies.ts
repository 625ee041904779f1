import { createHash, randomBytes } from 'node:crypto';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startGo } from '../../e2e/support/go.ts';
import { curl, succeeded } from '../../e2e/support/programs.ts';
import { listExchanges } from '../../e2e/support/roundtrip.ts';
import { commandLine, relay, startOrigin } from '../contenders.ts';
import { programFile } from '../load.ts';
import { peakMegabytes, secondsFor } from '../process-usage.ts';
import { recordedBodyHash } from '../recorded.ts';
import { median, spread } from '../rounds.ts';
import type { Scenario } from '../scenario.ts';

const mebibyte = 1 << 20;

/** Fills a file with bytes that do not compress, and gives their hash. */
function writeRandom(file: string, mebibytes: number): string {
  const hash = createHash('sha256');
  for (let written = 0; written < mebibytes; written++) {
    const block = randomBytes(mebibyte);
    hash.update(block);
    appendFileSync(file, block);
  }
  return hash.digest('hex');
}

export const bodies: Scenario = {
  title: 'A 1 GiB download and a 1 GiB upload',
  async run(settings, report) {
    const mebibytes = settings.quick ? 32 : 1024;
    const origin = await startOrigin();
    const sink = await startGo(programFile('peer.go'), ['server']);
    const file = join(origin.root, 'large');
    const hash = writeRandom(file, mebibytes);
    const directions = [
      { name: 'download', side: 'response', port: origin.port, flags: [] },
      { name: 'upload', side: 'request', port: sink.port, flags: ['--upload-file', file] },
    ];
    for (const { name, side, port, flags } of directions) {
      async function rateThrough(proxy: { port: number }): Promise<number> {
        const args = ['--fail', '--output', '/dev/null', '--proxy', `127.0.0.1:${proxy.port}`, ...flags];
        return mebibytes / (await secondsFor(() => succeeded(curl([...args, `http://127.0.0.1:${port}/large`]))));
      }
      const bare = await relay({ port });
      const [relayed, recorded, peaks]: [number[], number[], number[]] = [[], [], []];
      let whole = true;
      for (let round = 0; round < settings.rounds; round++) {
        relayed.push(await rateThrough(bare));
        const proxy = await commandLine(origin, settings);
        recorded.push(await rateThrough(proxy));
        peaks.push(peakMegabytes(proxy.pid));
        const capture = await proxy.finish();
        const [exchange] = await listExchanges(capture);
        whole &&= (await recordedBodyHash(capture, String(exchange?.id), side)) === hash;
        rmSync(capture);
      }
      report.figure(`${name}, relay`, median(relayed), 'MiB/s', spread(relayed));
      report.figure(`${name}, Roundtrip`, median(recorded), 'MiB/s', spread(recorded));
      report.figure(`${name}, Roundtrip / relay`, median(recorded) / median(relayed), '×');
      report.figure(`${name}, peak memory`, Math.max(...peaks), 'MB', { atMost: 300 });
      report.check(`the capture has the ${mebibytes} MiB ${name}, byte for byte`, whole);
    }
  },
};
