import { type Command, Option } from 'commander';
import type { Side } from '../../src-shared/exchange.ts';
import { describeFailure } from '../../src-shared/failure.ts';
import { printable } from './printable.ts';
import { remark } from './stderr.ts';
import { parseId } from './usage.ts';

interface ShowOptions {
  readonly wire?: Side;
  readonly body?: Side;
}

async function show(file: string, id: number, { wire, body }: ShowOptions): Promise<void> {
  const [{ decodedBody, wireBytes, withReader }, { exchangeText }, { print }] = await Promise.all([
    import('../inspector/capture-files.ts'),
    import('./exchange-text.ts'),
    import('./stdout.ts'),
  ]);
  await withReader(file, async (reader) => {
    const exchange = reader.exchange(id);
    if (exchange === undefined) throw new Error(`${file} has no exchange ${id}`);
    const side = wire ?? body;
    if (side === undefined) return print(exchangeText(reader, exchange));

    const message = exchange.slots[side];
    const cause = exchange.failure === null ? '' : ` (${printable(describeFailure(exchange.failure))})`;
    if (message === undefined && !(wire && exchange.interims.length > 0)) {
      throw new Error(`exchange ${id} has no response${exchange.durationMs === null ? ' yet' : cause}`);
    }
    if (body && message?.bodyForm === 'missing') throw new Error(`the ${side} body of exchange ${id} was not recorded`);
    if (wire && exchange.rebuilt) remark('this head is rebuilt from HTTP/2 fields or an import');
    const decoding = { maxBytes: Number.POSITIVE_INFINITY, onNote: ({ text }: { text: string }) => remark(text) };
    await print(wire ? wireBytes(reader, exchange, side) : decodedBody(reader, exchange, side, decoding));
    if (message?.complete === false)
      remark(`the ${side} ${exchange.durationMs === null ? 'is still arriving' : `was cut off${cause}`}`);
  });
}

const sideOption = (flags: string, help: string) => new Option(flags, help).choices(['request', 'response']);

export function addShowCommand(program: Command): void {
  program
    .command('show')
    .description('print one exchange')
    .argument('<file>', 'a capture')
    .argument('<id>', 'as `roundtrip list` prints it', parseId)
    .addOption(sideOption('--wire <side>', 'only the exact bytes of one side').conflicts('body'))
    .addOption(sideOption('--body <side>', 'only the decoded body of one side'))
    .action(show);
}
