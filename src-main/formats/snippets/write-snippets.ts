import { messageOf } from '../../../src-shared/failure.ts';
import type { SnippetFormat } from '../../../src-shared/ipc/format-calls.ts';
import type { OutgoingExchange } from '../outgoing-exchange.ts';
import { fetchCall } from './fetch-call.ts';
import { goProgram } from './go-program.ts';
import { posixCurl } from './posix-curl.ts';
import { powerShellCurl } from './powershell-curl.ts';
import { pythonRequests } from './python-requests.ts';
import { rawHttp } from './raw-http.ts';
import { roundtripScript } from './roundtrip-script.ts';
import { type SnippetWriter, snippetRequest } from './snippet-request.ts';

const WRITERS: Readonly<Record<SnippetFormat, SnippetWriter>> = {
  curl: posixCurl,
  powershell: powerShellCurl,
  raw: rawHttp,
  fetch: fetchCall,
  python: pythonRequests,
  go: goProgram,
  roundtrip: roundtripScript,
};

/**
 * One snippet for each exchange that can have one. What a snippet cannot send goes to `warn`, and never into a comment:
 * an interactive zsh runs comments.
 */
export async function* writeSnippets(
  exchanges: AsyncIterable<OutgoingExchange> | Iterable<OutgoingExchange>,
  format: SnippetFormat,
  warn: (warning: string) => void,
): AsyncGenerator<string> {
  let gap = '';
  for await (const exchange of exchanges) {
    const notes: string[] = [];
    let snippet: string;
    try {
      snippet = WRITERS[format](snippetRequest(exchange, notes), notes);
    } catch (error) {
      warn(`exchange ${exchange.id} was skipped: ${messageOf(error)}`);
      continue;
    }
    for (const note of new Set(notes)) warn(`exchange ${exchange.id}: ${note}`);
    yield gap + snippet;
    gap = format === 'raw' ? '' : '\n';
  }
}
