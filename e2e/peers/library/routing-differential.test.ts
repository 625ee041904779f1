// Generated patterns and requests go to our ServeMux and to that of a Go that has methods and wildcards.
import { posix } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromCondaForge } from '../../../build/machine/conda-forge.js';
import { newerPeers } from '../../../build/test-needs.js';
import * as http from '../../../src-main/http/index.ts';
import { checkForLeaks } from '../../../src-main/http/testing/leak-check.ts';
import { openSocket, startServer } from '../../../src-main/http/testing/library-peers.ts';
import { buildGo } from '../../support/go.ts';
import { runProgram, succeeded } from '../../support/programs.ts';

checkForLeaks();

const go = await fromCondaForge(newerPeers.go);

const words = (text) => fc.constantFrom(...text.split(' '));
const path = (segment) => fc.array(segment, { maxLength: 3 }).map((segments) => segments.map((s) => `/${s}`).join(''));
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));

const pattern = joined(
  fc.constantFrom('', '', '', 'GET ', 'GET ', 'HEAD ', 'POST\t ', 'CONNECT '),
  fc.constantFrom('', '', '', 'a.test'),
  path(fc.oneof({ arbitrary: words('a a b %61 a%2Fb {x} {y}'), weight: 15 }, words(' . {$} {z...} a{x} {x {} {1}'))),
  fc.constantFrom('', '', '/', '/{$}', '/{z...}'),
  // Where Go takes a pattern with an empty segment, it reads that as a wildcard. For us it is an empty segment.
).filter((text) => !text.includes('//') || /^(GET|HEAD|POST)/.test(text));
const request = joined(
  words('GET GET HEAD POST PUT'),
  fc.constant(' '),
  joined(path(fc.oneof({ arbitrary: words('a a b c %61 a%2fb'), weight: 8 }, words(' . .. %2e%2e'))), words(' /')).map(
    (target) => target || '/',
  ),
  words('  ?q=%2F'),
  fc.constant(' HTTP/1.1\r\nHost: '),
  words('a.test a.test:81 b.test'),
  fc.constant('\r\n\r\n'),
);
const routes = fc.record({
  patterns: fc.array(pattern, { minLength: 1, maxLength: 8 }),
  requests: fc.array(request, { minLength: 20, maxLength: 20 }),
});

function takes(mux, text) {
  try {
    mux.handleFunc(text, (w, r) =>
      w.header.set('Matched', [r.pattern, ...[...'xyz'].map((n) => r.pathValue(n))].join('|')),
    );
    return true;
  } catch {
    return false;
  }
}

function answersIn(text) {
  return text.split(/(?=HTTP\/1\.1 \d{3} )/).map((response) => {
    const field = (name) => new RegExp(`^${name}: (.*)\r$`, 'm').exec(response)?.[1] ?? '';
    const status = Number(response.split(' ')[1]);
    return { status, location: field('Location'), allow: field('Allow'), matched: field('Matched') };
  });
}

/** Go redirects with 307, and there decodes the escapes of the path or escapes them again. Ours stay as they came. */
function asOurs(answer, head) {
  if (answer.status !== 307) return answer;
  const [, written, query] = / ([^? ]*)(\S*)/.exec(head);
  if (!written.includes('%')) return { ...answer, status: 301 };
  const slash = answer.location.split('?')[0].endsWith('/') ? '/' : '';
  const cleaned = posix.normalize(written).replace(/\/$/, '');
  return { ...answer, status: 301, location: cleaned + slash + query };
}

test.skipIf(!go)('the same patterns are taken, and each request is routed the same', async () => {
  const cases = fc.sample(routes, 1000);
  const program = await buildGo('e2e/peers/library/go-routes', go);
  const theirs = JSON.parse((await succeeded(runProgram(program, [], { input: JSON.stringify(cases) }))).stdout);
  let mux = new http.ServeMux();
  const { port } = await startServer((w, r) => mux.serveHTTP(w, r));
  const seen = new Set();
  for (const [at, { patterns, requests }] of cases.entries()) {
    mux = new http.ServeMux();
    expect(
      patterns.map((text) => takes(mux, text)),
      patterns.join('\n'),
    ).toEqual(theirs[at].taken);
    const last = 'OPTIONS * HTTP/1.1\r\nHost: a.test\r\nConnection: close\r\n\r\n';
    const answers = answersIn(await openSocket(port, requests.join('') + last).closed);
    const wanted = theirs[at].answers.map((answer, index) => asOurs(answer, requests[index]));
    expect(answers.slice(0, -1), JSON.stringify({ patterns, requests })).toEqual(wanted);
    for (const { status } of wanted) seen.add(status);
  }
  expect([...seen].sort()).toEqual([200, 301, 404, 405]);
});
