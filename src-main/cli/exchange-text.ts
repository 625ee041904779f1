// A whole exchange for a terminal.
import { type Exchange, MOMENTS, type Slot } from '../../src-shared/exchange.ts';
import { describeFailure } from '../../src-shared/failure.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatCount, formatDuration, formatSize } from '../../src-shared/quantities.ts';
import { bodyPreview, type CaptureReader } from '../inspector/capture-files.ts';
import { printable } from './printable.ts';

const BODY_BYTES = 64 * 1024;
const MESSAGE_BYTES = 1024;

const TITLES: Readonly<Record<Slot, string>> = {
  request: 'Request',
  sentRequest: 'Request as a rule sent it',
  originalResponse: 'Response as the origin sent it',
  response: 'Response',
};

const heading = (title: string) => ['', `── ${title} `.padEnd(72, '─')];

function headLines(head: string): string[] {
  return head.split(/\r?\n/).flatMap((line) => (line === '' ? [] : [fieldText(line)]));
}

function factLines(reader: CaptureReader, exchange: Exchange): string[] {
  const { id, method, url, sessionId, parentId, startedAt, durationMs, timings, failure, rules, notes } = exchange;
  const session = reader.session(sessionId);
  const moments = MOMENTS.flatMap((moment) => {
    const atMs = timings[moment];
    return atMs === undefined ? [] : [`${moment} ${atMs.toFixed(1)}`];
  });
  const facts = [
    [
      'Session',
      [sessionId, session?.clientName, session?.protocol, session?.clientTls?.version].filter(Boolean).join(', '),
    ],
    ['Replay of', parentId],
    ['Origin', exchange.originAddress],
    ['Started', new Date(startedAt).toJSON()],
    ['Took', durationMs === null ? 'still open' : formatDuration(durationMs)],
    ['At (ms)', moments.join(', ')],
    ['Failure', failure && `${describeFailure(failure)} (${failure.code})`],
    ['Rules', rules.join(', ')],
    ['Pinned', exchange.pinned && 'yes'],
    ['Note', exchange.comment],
    ['Heads', exchange.rebuilt && 'rebuilt from HTTP/2 fields or an import'],
    ...notes.map((note) => ['Odd', note]),
  ];
  const known = facts.flatMap(([name, value]) => (value ? [`${`${name}:`.padEnd(11)}${value}`] : []));
  return [`Exchange ${id}: ${fieldText(method)} ${fieldText(url)}`, ...known];
}

async function bodyLines(reader: CaptureReader, exchange: Exchange, slot: Slot): Promise<string[]> {
  const message = exchange.slots[slot];
  if (message?.bodyForm === 'missing') return ['(the body was not recorded)'];
  const size = reader.bodySize(exchange.id, slot);
  if (message === undefined || size === 0) return [];
  if (exchange.messageCount > 0) return [`(${formatSize(size)} of frames)`];
  const { text, whole, notes } = await bodyPreview(reader, exchange, slot, BODY_BYTES);
  const hint = slot === 'request' || slot === 'response' ? `; --body ${slot} prints it all` : '';
  return [
    ...(text === null ? [`(${formatSize(size)} of binary data${hint})`] : text.replace(/\r?\n$/, '').split(/\r?\n/)),
    ...(text === null || whole ? [] : [`(the body goes on${hint})`]),
    ...(message.complete ? [] : [exchange.durationMs === null ? '(still arriving)' : '(cut off)']),
    ...notes.map((note) => `(${note})`),
  ];
}

async function* sections(reader: CaptureReader, exchange: Exchange): AsyncGenerator<string[]> {
  yield factLines(reader, exchange);
  for (const slot of ['request', 'sentRequest', 'originalResponse', 'response'] as const) {
    if (slot === 'originalResponse') {
      for (const { head } of exchange.interims) yield [...heading('Interim response'), ...headLines(head)];
    }
    const message = exchange.slots[slot];
    if (message === undefined) continue;
    yield [...heading(TITLES[slot]), ...headLines(message.head)];
    const body = await bodyLines(reader, exchange, slot);
    if (body.length > 0) yield ['', ...body];
    const trailers = message.trailers.map(([name, value]) => `${fieldText(name)}: ${fieldText(value)}`);
    if (trailers.length > 0) yield [...heading('Trailers'), ...trailers];
  }
  if (exchange.messageCount > 0) yield heading(formatCount(exchange.messageCount, 'message'));
  for (const { from, kind, at, data, size } of reader.messages(exchange.id, 0, MESSAGE_BYTES)) {
    const text = kind === 'text' ? new TextDecoder().decode(data) + (size > data.length ? '…' : '') : formatSize(size);
    yield [`${formatDuration(at - exchange.startedAt).padStart(9)}  ${from}  ${kind.padEnd(6)}  ${text}`];
  }
}

/** Lines with their ends. No captured control character but the tab gets through. */
export async function* exchangeText(reader: CaptureReader, exchange: Exchange): AsyncGenerator<string> {
  for await (const lines of sections(reader, exchange))
    yield lines.map((line) => `${printable(line, '\t')}\n`).join('');
}
