// The same jobs as go/client.go runs.
import * as http from '../../../src-main/http/index.ts';
import { newClient } from '../../../src-main/http/testing/library-peers.ts';
import { buildGo } from '../../support/go.ts';
import { runProgram, succeeded } from '../../support/programs.ts';
import { listed } from './handlers.ts';

async function* streamOf(text) {
  yield text;
}

async function send(client, { method, url, body, host = '', header, trailer, streamed, close = false, unread }) {
  let response: http.Response;
  try {
    const request = http.newRequest(method, url, { header, trailer, body: streamed ? streamOf(body) : body });
    response = await client.do(Object.assign(request, { host, close }));
  } catch (error) {
    if (error instanceof http.UrlError || error instanceof http.ProtocolError) return { failed: 'request' };
    throw error;
  }
  const text = unread ? '' : await response.body.text().catch(() => undefined);
  response.body.close();
  if (text === undefined) return { failed: 'body' };
  return {
    status: response.status,
    proto: response.proto,
    url: String(response.request.url),
    header: listed(response.header),
    trailer: listed(response.trailer),
    body: text,
    length: response.contentLength,
    close: response.close,
    uncompressed: response.uncompressed,
  };
}

export async function runOurClient({ calls, proxy, jar, useLastResponse, disableKeepAlives, noCompression }) {
  const client = await newClient(
    {
      proxy: proxy && http.proxyURL(proxy),
      expectContinueTimeoutMs: 60_000,
      disableKeepAlives,
      disableCompression: noCompression,
    },
    { jar: jar && new http.MemoryCookieJar(), checkRedirect: useLastResponse && (() => http.ErrUseLastResponse) },
  );
  const results = [];
  for (const call of calls) results.push(await send(client, call));
  return results;
}

let program: Promise<string>;

export async function runGoClient(job, ...caFiles) {
  program ??= buildGo('e2e/peers/library/go');
  const { stdout } = await succeeded(
    runProgram(await program, ['client', ...caFiles], { input: JSON.stringify([job]) }),
  );
  return JSON.parse(stdout);
}
