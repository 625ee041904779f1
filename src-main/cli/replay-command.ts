import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../src-shared/failure.ts';
import { Latch } from '../http/raw/latch.ts';
import type { FlagEdits } from '../replay/flag-edits.ts';
import { prepareDataDir } from '../storage/data-dir.ts';
import { isToken } from '../wire/syntax.ts';
import { addUpstreamFlags, networkOverrides, type UpstreamFlags } from './network-flags.ts';
import { printable } from './printable.ts';
import { remark } from './stderr.ts';
import { type CommonOptions, parseId, UsageError } from './usage.ts';

interface ReplayFlags extends CommonOptions, UpstreamFlags {
  readonly request?: string;
  readonly url?: string;
  readonly header?: FlagEdits['fields'];
  readonly data?: string;
  readonly follow?: boolean;
}

function parseMethod(text: string): string {
  if (!isToken(text)) throw new InvalidArgumentError('A method is one word, such as PUT.');
  return text;
}

function parseField(text: string, earlier: FlagEdits['fields'] = []): FlagEdits['fields'] {
  const [, pseudo, name = '', value] = /^(:?)([^:;]+)(?::[ \t]*([^\r\n]*)|;)$/.exec(text) ?? [];
  if (!isToken(name)) throw new InvalidArgumentError("Write a field on one line, as 'Name: value'.");
  return [...earlier, [pseudo + name, value === undefined ? '' : value.trimEnd() || null]];
}

export function addReplayCommand(program: Command): void {
  const command = program
    .command('replay')
    .description('send a request again with these edits, print the response, and add the replay to the capture')
    .argument('<file>', 'a capture')
    .argument('<id>', 'the exchange, as `roundtrip list` prints it', parseId)
    .option('-X, --request <method>', 'use this method', parseMethod)
    .option('--url <url>', 'send it to this URL')
    .option('-H, --header <field>', "'Name: value' replaces a field in place, and 'Name:' removes it", parseField)
    .option('--data <text>', 'use this body')
    .option('--follow', 'follow redirects');
  addUpstreamFlags(command).action(replay);
}

async function replay(path: string, id: number, flags: ReplayFlags): Promise<void> {
  const [{ replayInFile }, { readRequestUrl }, { printResponse }] = await Promise.all([
    import('../inspector/replay-file.ts'),
    import('../replay/request-url.ts'),
    import('./replay-output.ts'),
  ]);
  try {
    if (flags.url !== undefined) readRequestUrl(flags.url);
  } catch (error) {
    throw new UsageError(`--url: ${messageOf(error)}`);
  }
  const cancelled = new Latch<void>();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => cancelled.fire());
  let readerLeft = false;
  process.stdout.once('error', () => {
    readerLeft = true;
    cancelled.fire();
  });

  const { error, notAdded } = await replayInFile({
    path,
    id,
    edits: { method: flags.request, url: flags.url, fields: flags.header ?? [], data: flags.data },
    followRedirects: flags.follow ?? false,
    dataDir: prepareDataDir(flags.dataDir),
    network: networkOverrides(flags),
    cancelled,
    onNote: remark,
    onHops(hops) {
      const [from, to] = hops.slice(-2);
      if (from && to?.status === null) remark(`${from.status}, redirected to ${to.url}`);
    },
    onResponse: printResponse,
  });
  if (notAdded !== undefined) remark(`the replay was not added: ${notAdded}`);
  if (error !== null && !readerLeft) throw new Error(printable(error));
}
