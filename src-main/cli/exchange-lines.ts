// One exchange as one line, for `list` and `capture`.
import type { ExchangeSummary } from '../../src-shared/exchange.ts';
import { describeFailure } from '../../src-shared/failure.ts';
import type { Field } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatDuration, formatSize } from '../../src-shared/quantities.ts';
import { printable, printableJson } from './printable.ts';

function columns(id: string, time: string, status: string, method: string, took: string, size: string, url: string) {
  return `${id.padStart(6)}  ${time.padEnd(8)}  ${status.padEnd(6)}  ${method.padEnd(7)}  ${took.padStart(8)}  ${size.padStart(8)}  ${url}`;
}

export const TABLE_HEADING = columns('ID', 'TIME', 'STATUS', 'METHOD', 'TOOK', 'SIZE', 'URL');

/** Without a line end. */
export function tableLine(exchange: ExchangeSummary): string {
  const { id, startedAt, status, method, durationMs, responseSize, url, failure, parentId } = exchange;
  const remarks = [
    parentId === null ? '' : `  (replay of ${parentId})`,
    failure ? `  (${describeFailure(failure)})` : '',
  ];
  return columns(
    String(id),
    new Date(startedAt).toTimeString().slice(0, 8),
    String(status ?? (failure === null ? '-' : 'failed')),
    printable(fieldText(method.slice(0, 32))),
    durationMs === null ? 'open' : formatDuration(durationMs),
    formatSize(responseSize),
    printable(fieldText(url) + remarks.join('')),
  );
}

const textPairs = (fields: readonly Field[]) => fields.map(([name, value]) => [fieldText(name), fieldText(value)]);

/** Without a line end. Scripts rely on these members: add to them, and never change one. */
export function jsonLine(exchange: ExchangeSummary): string {
  const { failure } = exchange;
  const json = JSON.stringify({
    id: exchange.id,
    sessionId: exchange.sessionId,
    parentId: exchange.parentId,
    method: exchange.method,
    url: fieldText(exchange.url),
    host: exchange.host,
    status: exchange.status,
    httpVersion: exchange.httpVersion,
    error: failure && describeFailure(failure),
    errorCode: failure?.code ?? null,
    contentType: exchange.contentType,
    requestSize: exchange.requestSize,
    responseSize: exchange.responseSize,
    startedAt: new Date(exchange.startedAt).toJSON(),
    durationMs: exchange.durationMs,
    timings: exchange.timings,
    requestTrailers: textPairs(exchange.requestTrailers),
    responseTrailers: textPairs(exchange.responseTrailers),
    messageCount: exchange.messageCount,
    rules: exchange.rules,
    pinned: exchange.pinned,
    note: exchange.comment,
  });
  return printableJson(json);
}
