import type { Command } from 'commander';

interface ListOptions {
  readonly filter?: string;
  readonly json?: boolean;
}

async function list(file: string, options: ListOptions): Promise<void> {
  const [{ findExchanges, withReader }, { jsonLine, TABLE_HEADING, tableLine }, { filterFromFlag }, { print }] =
    await Promise.all([
      import('../inspector/capture-files.ts'),
      import('./exchange-lines.ts'),
      import('./filter-flag.ts'),
      import('./stdout.ts'),
    ]);
  const filter = filterFromFlag(options.filter);
  const line = options.json ? jsonLine : tableLine;
  await withReader(file, (reader) => {
    async function* lines() {
      if (!options.json) yield `${TABLE_HEADING}\n`;
      for await (const exchange of findExchanges(reader, filter)) yield `${line(exchange)}\n`;
    }
    return print(lines());
  });
}

export function addListCommand(program: Command): void {
  program
    .command('list')
    .description("list a capture's exchanges, oldest first; works while it is being written")
    .argument('<file>', 'a capture')
    .option('--filter <expr>', 'only those that match')
    .option('--json', 'print JSON Lines')
    .addHelpText(
      'after',
      `
A filter is terms such as these; a space is "and", and there are "or", ( ) and "-":
  host:*.shop.test method:POST status:5xx -path:/health header:x-trace
  body:"out of stock" has:trailers duration>500ms path~"^/v[12]/"`,
    )
    .action(list);
}
