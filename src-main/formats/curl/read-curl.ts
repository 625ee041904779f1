import { messageOf } from '../../../src-shared/failure.ts';
import { hostPort, splitUrl } from '../../http/raw/origin.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import { emptyBatch, type ImportBatch, type ImportItem } from '../import-item.ts';
import { findCurlCommands } from '../shell/find-curl-commands.ts';
import { type CurlRequest, curlRequests } from './curl-requests.ts';
import type { LocalFiles } from './local-files.ts';

export type ReadCommand = { readonly line: number } & (
  | { readonly requests: CurlRequest[] }
  | { readonly problem: string }
);

/** The requests of each command in `text`, a Latin-1 view of bytes. Nothing in it is run. */
export function* readCurlCommands(text: string, files: LocalFiles): Generator<ReadCommand> {
  for (const found of findCurlCommands(text)) {
    if ('problem' in found) {
      yield found;
      continue;
    }
    const notes: string[] = [];
    try {
      const requests = curlRequests(found.command, (name) => files.read(name, notes));
      const unread = [...new Set(notes)];
      yield { line: found.line, requests: requests.map((each) => ({ ...each, notes: [...unread, ...each.notes] })) };
    } catch (error) {
      yield { line: found.line, problem: messageOf(error) };
    }
  }
}

export function skippedCommand({ line, problem }: { line: number; problem: string }): string {
  return `the command on line ${line} was skipped: ${problem}`;
}

export function notesOn({ notes }: CurlRequest, ignoredFlags: readonly string[]): string[] {
  return ignoredFlags.length === 0 ? [...notes] : [`ignored ${ignoredFlags.join(', ')}`, ...notes];
}

function itemOf(request: CurlRequest, sourceName: string, startedAt: number, notes: string[]): ImportItem {
  const { method, target, fields, version, url, body } = request;
  const origin = splitUrl(url)?.origin;
  const destination = origin ? hostPort(origin.host, origin.port) : null;
  const head = buildRequestHead(method, target, fields, version).text;
  return {
    sessionKey: `${destination} ${version}`,
    session: { clientName: sourceName, destination, protocol: version },
    exchange: {
      url,
      startedAt,
      durationMs: 0,
      slots: { request: body === 'missing' ? { head, bodyForm: 'missing' } : { head, body } },
      notes: ['read from a curl command, and not sent', ...notes],
    },
  };
}

/** One batch for each command, with the line that it starts on. */
export function* readCurl(text: string, files: LocalFiles, sourceName: string): Generator<[ImportBatch, number]> {
  const startedAt = Date.now();
  for (const command of readCurlCommands(text, files)) {
    const batch = emptyBatch();
    const warnings = new Set<string>();
    if ('problem' in command) {
      batch.skipped++;
      warnings.add(skippedCommand(command));
    }
    for (const request of 'requests' in command ? command.requests : []) {
      // A capture holds the request, but not how to send it.
      const sending = [
        ...(request.followRedirects ? ['-L (--location)'] : []),
        ...(request.timeoutMs ? ['-m (--max-time)'] : []),
      ];
      const notes = notesOn(request, [...request.ignoredFlags, ...sending]);
      batch.items.push(itemOf(request, sourceName, startedAt, notes));
      for (const note of notes) warnings.add(`line ${command.line}: ${note}`);
    }
    batch.warnings.push(...warnings);
    yield [batch, command.line];
  }
}
