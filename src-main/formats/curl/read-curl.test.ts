import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { tempFile } from '../../../e2e/support/cleanup.ts';
import { readable, toByteText } from '../byte-text.ts';
import { NO_FILES, readSource } from '../testing/har-entries.ts';
import { previewCurl } from './curl-drafts.ts';
import { LocalFiles } from './local-files.ts';
import { readCurlCommands } from './read-curl.ts';

function requests(text: string, files = new LocalFiles(NO_FILES)) {
  return [...readCurlCommands(toByteText(text), files)].flatMap((found) =>
    'problem' in found
      ? [found]
      : found.requests.map((request) => ({
          ...request,
          body: request.body.toString(),
          x: readable(request.fields.find(([name]) => name === 'x')?.[1] ?? ''),
        })),
  );
}

describe('quoting', () => {
  const wanted = { url: 'https://shop.test/a?b=%20&c[]=1', x: '"v";q=1, 100%', body: '{"a":"it\'s $5 & a\\nb ^"}' };
  it.each([
    [
      'Chrome for bash',
      String.raw`curl 'https://shop.test/a?b=%20&c\[\]=1' \NL  -H 'x: "v";q=1, 100%' \NL  --data-raw $'{"a":"it\'s $5 & a\\nb ^"}'`,
    ],
    [
      'Chrome for cmd',
      String.raw`curl ^"https://shop.test/a?b=^%^20^&c^\[^\]=1^" ^NL  -H ^"x: ^\^"v^\^";q=1, 100^%^" ^NL  --data-raw ^"^{^\^"a^\^":^\^"it's ^$5 ^& a^\^\nb ^^^\^"^}^"`,
    ],
    [
      'an older Chrome for cmd',
      String.raw`curl "https://shop.test/a?b=^%^20&c^\[^\]=1" ^NL  -H "x: ^\^"v^\^";q=1, 100^%" ^NL  --data-raw "^{^\^"a^\^":^\^"it's ^$5 & a^\^\nb ^^^\^"^}"`,
    ],
    [
      'Firefox for cmd',
      String.raw`curl.exe ^"https://shop.test/a?b=^%^20^&c^[^]=1^" ^NL  --globoff ^NL  -H ^"x: ^\^"v^\^";q=1, 100^%^" ^NL  --data-raw ^"^{^\^"a^\^":^\^"it's ^\^$5 ^& a^\^\nb ^^^\^"^}^"`,
    ],
    [
      'an older Firefox for cmd',
      String.raw`curl "https://shop.test/a?b="%"20&c[]=1" -H "x: ""v"";q=1, 100"%"" --data-raw "{""a"":""it's $5 & a\nb ^""}"`,
    ],
    [
      'a hand at cmd',
      String.raw`C:\Users\ada>curl "https://shop.test/a?b=%20&c[]=1" -H "x: \"v\";q=1, 100%" -d "{\"a\":\"it's $5 & a\nb ^^\"}"`,
    ],
    [
      'PowerShell',
      `curl.exe 'https://shop.test/a?b=%20&c[]=1' \`NL -H "x: \`"v\`";q=1, 100%" \`NL -d '{"a":"it''s $5 & a\\nb ^"}'`,
    ],
  ])('reads the form of %s, with LF or CRLF', (_, text) => {
    for (const lineEnd of ['\n', '\r\n']) expect(requests(text.replaceAll('NL', lineEnd))).toMatchObject([wanted]);
  });

  it("reads back any text that is quoted in Chrome's way for cmd", () => {
    const quoted = (char: string) =>
      ({ '\\': '^\\^\\', '"': '^\\^"', '\n': '^\n\n' })[char] ?? (/[\w\s:=,.';()*`-]/.test(char) ? char : `^${char}`);
    const text = fc.string({ unit: fc.constantFrom(...'ab \\"\'^%&|<>$`!{}\né') });
    fc.assert(
      fc.property(text, (body) => {
        const command = `curl ^"http://shop.test/^" ^\n  --data-raw ^"${[...body].map(quoted).join('')}^" &\ncurl ^"http://shop.test/2^"`;
        expect(requests(command)).toMatchObject([{ body }, { url: 'http://shop.test/2' }]);
      }),
    );
  });

  it('reads the config that a PowerShell here-string pipes in', () => {
    const text = `@'\nurl = "http://shop.test/"\ndata-raw = "{\\"a\\":1}"\n'@ | curl.exe --config -`;
    expect(requests(text)).toMatchObject([{ url: 'http://shop.test/', body: '{"a":1}' }]);
  });

  it('joins the two escapes of a character above U+FFFF', () => {
    expect(requests(String.raw`curl shop.test -d $'\ud83c\udf75'`)).toMatchObject([{ body: '🍵' }]);
  });
});

it.each([
  '$ curl shop.test -d a',
  'ada@box:~/src$ curl shop.test \\\n> -d a',
  '[ada@box ~]$ sudo /usr/bin/curl shop.test -d a',
  "Here's what I ran:\n```sh\ncurl shop.test \\  \n  -d a\n```\nIt's broken.",
  'curl shop.test \\ -d a',
  'curl shop.test -d "$(cat <<END \na\nEND \n)" ',
  'curl\u00a0shop.test\u00a0-d a',
  '#!/bin/sh\nset -e\nout=1 curl shop.test --data=a | jq .',
])('finds the command in %j', async (text) => {
  expect((await readSource(text)).exchanges).toMatchObject([
    { url: 'http://shop.test/', slots: { request: { body: Buffer.from('a') } } },
  ]);
});

it('names each flag that it ignores, and takes no value of one for a URL', async () => {
  const { exchanges, warnings } = await readSource('\ncurl -skL -o out --proxy p:1 --brand-new shop.test -b jar');
  expect(exchanges).toHaveLength(1);
  expect(warnings).toEqual([
    'line 2: ignored -s, -k, -o, --proxy, --brand-new, -L (--location)',
    'line 2: ignored -b "jar", which names a cookie file',
  ]);
});

it('keeps what a shell would run or look up as text, and says so', () => {
  const [{ body, notes }] = requests('curl shop.test -d "$(cat "a b") `id` $HOME"');
  expect(body).toBe('$(cat "a b") `id` $HOME');
  expect(notes).toEqual([/not run/, /not run/, /\$HOME is not set/].map((words) => expect.stringMatching(words)));
});

it('says so too when that reaches the command through a variable', () => {
  const [{ body, notes }] = requests('A=`date`\nB=1; B+=$A\ncurl shop.test -d "$B"');
  expect([body, notes]).toEqual(['1`date`', [expect.stringMatching(/date.* was not run/)]]);
});

it('keeps what only PowerShell could work out as text, and says so', () => {
  const text = `$a = 'old'\n$a = @{ it = "s } | ConvertTo-Json\n$b = "$(Get-Date)"\n$c = 'x' + 'y'\ncurl.exe shop.test -d "$a $b $c"`;
  const [{ body, notes }] = requests(text);
  expect(body).toBe('$a $(Get-Date) $c');
  expect(notes).toEqual([/\$a is not set/, /not run/, /\$c is not set/].map((words) => expect.stringMatching(words)));
});

it("does not look up curl's own variables in the environment", () => {
  const [{ body, notes }] = requests(
    "curl --variable %PATH --variable %HOME=h --expand-data '{{PATH}} {{HOME}}' shop.test",
  );
  expect(body).toBe('{{PATH}} h');
  expect(notes).toEqual(
    [/%PATH was not/, /%HOME was not/, /{{PATH}} is not known/].map((words) => expect.stringMatching(words)),
  );
});

it.each(['-L', '--follow', '--location-trusted'])('follows redirects for %s', (flag) => {
  expect(requests(`curl ${flag} shop.test`)).toMatchObject([{ followRedirects: true, ignoredFlags: [] }]);
});

it.each([
  ["curl 'shop.test", 'a quote is never closed'],
  ['curl -H', '-H needs a value'],
  ['curl -v', 'it has no URL'],
  ['curl file:///notes.txt', 'is not an HTTP URL'],
  ["curl 'shop.test/a b'", 'is not a valid URL'],
  ['curl shop.test -d a -F b=c', '-F cannot be used with -d'],
  ["curl shop.test -X 'A B'", 'is not a valid method'],
  ["curl shop.test -A $'a\\r\\nB: c'", 'holds a line break'],
  ['curl ‘shop.test’', 'typographic quotes'],
  ["curl shop.test -F 'a=(;type=multipart/mixed' -F =b -F '=)'", 'nested parts'],
  ['curl shop.test -K - <<< \'config = "-"\'', 'more than 10 config files'],
  [`A=${'x'.repeat(99)}; ${'A=$A$A; '.repeat(14)}curl shop.test`, 'a word of more than 1 MB'],
  [`A=${'x'.repeat(99)}; ${'A=$A$A; '.repeat(13)}curl shop.test -d @- <<END\n$A$A\nEND`, 'a word of more than 1 MB'],
  [`$a = '${'x'.repeat(99)}'; ${'$a = "$a$a"; '.repeat(14)}curl.exe shop.test`, 'a word of more than 1 MB'],
  [`curl shop.test --variable a=x${" --expand-variable 'a={{a}}{{a}}'".repeat(30)}`, 'more than 10 MB'],
  ["curl shop.test --expand-data '{{a:upper}}'", 'a function that curl does not have'],
  ["curl shop.test --variable a=AA== --expand-data '{{a:64dec}}'", 'holds a zero byte'],
  ["curl 'shop.test/[1-999][1-999]'", 'more than 10,000 requests'],
])('skips %s, with the cause, and reads on', (command, cause) => {
  expect(requests(`curl shop.test/1\n${command}\ncurl shop.test/3`)).toMatchObject([
    { target: '/1' },
    { line: 2, problem: expect.stringContaining(cause) },
    { target: '/3' },
  ]);
});

it('takes neither prose nor a command that only gives a value to another for a request', () => {
  expect(requests('if curl hangs, try\ncurl shop.test/1 -d "$(curl shop.test/2)"')).toMatchObject([{ target: '/1' }]);
});

it('says so when a line of flags is not joined to its command', () => {
  expect(requests("curl shop.test\n  -H 'x: 1'")).toMatchObject([
    { x: '', notes: [expect.stringContaining('no \\ joins')] },
  ]);
});

it('previews no more requests and warnings than can be shown, and counts the rest', () => {
  const { count, drafts, warnings } = previewCurl(`curl 'shop.test/[1-21]'${'\ncurl -H'.repeat(1002)}`, NO_FILES);
  expect([count, drafts.length, warnings.shown.length, warnings.more]).toEqual([21, 20, 1000, 2]);
});

describe('local files', () => {
  const path = tempFile('own.txt', 'X-Own: private');
  const folder = dirname(path);
  it.each([
    ...['-d @', '--data-binary @', '--json @', '--data-urlencode a@', '--url-query a@', '-F a=@', '-T ', '-H @'],
    ...["-F a='<'", '--etag-compare ', '-d @- < '],
  ])('reads the file of %s only when it is allowed', (flag) => {
    const command = `curl shop.test ${flag}own.txt`;
    const refused = new LocalFiles({ folder, allowed: [] });
    const before = requests(command, refused);
    expect(JSON.stringify(before)).not.toContain('private');
    expect([[...refused.named], before[0].notes]).toEqual([[path], [`the file ${path} was not read`]]);
    expect(JSON.stringify(requests(command, new LocalFiles({ folder, allowed: [path] })))).toContain('private');
  });

  it('skips a command whose file is missing or too large', () => {
    const large = tempFile('large.bin', '');
    truncateSync(large, 64 * 1024 ** 2 + 1);
    const text = `curl shop.test -d @gone\ncurl shop.test -T '${large}'`;
    expect(requests(text, new LocalFiles({ folder, allowed: 'all' })).map(({ problem }) => problem)).toEqual([
      expect.stringMatching(/gone: no such file or directory$/),
      `cannot read ${large}: it is larger than 64 MB`,
    ]);
  });

  it('marks the body as not recorded meanwhile', () => {
    expect(requests('curl shop.test -d @own.txt')).toMatchObject([{ method: 'POST', body: 'missing' }]);
  });
});

it('makes drafts whose Host and length follow edits', () => {
  const [{ request, options, notes }] = previewCurl(
    "curl -sL -m 2 https://shop.test/é -H 'Accept:' -A '' -d 'Zoë'",
    NO_FILES,
  ).drafts;
  expect(request).toMatchObject({
    method: 'POST',
    url: 'https://shop.test/%c3%a9',
    body: { kind: 'text', text: 'Zoë' },
  });
  expect(request.fields).toEqual([
    { name: 'Host', value: 'shop.test', auto: true },
    { name: 'Content-Length', value: '4', auto: true },
    { name: 'Content-Type', value: 'application/x-www-form-urlencoded' },
  ]);
  expect([options.followRedirects, options.timeoutMs, notes]).toEqual([true, 2000, ['From curl: ignored -s.']]);
});
