// Each command is run by a real shell and real curl against a local origin, and read by the importer. The two must agree.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { fromCondaForge } from '../../build/machine/conda-forge.js';
import { newerPeers } from '../../build/test-needs.js';
import { toByteText } from '../../src-main/formats/byte-text.ts';
import { LocalFiles } from '../../src-main/formats/curl/local-files.ts';
import { readCurlCommands } from '../../src-main/formats/curl/read-curl.ts';
import { startRecordingOrigin } from '../../src-main/formats/testing/recording-origin.ts';
import { tempDir } from '../support/cleanup.ts';
import { powerShell, runPowerShell } from '../support/powershell.ts';
import { runProgram } from '../support/programs.ts';

const origin = await startRecordingOrigin();
afterAll(origin.close);
const folder = tempDir();
for (const [name, content] of Object.entries({
  'a.txt': 'line 1\r\nline 2\n',
  'b.bin': Buffer.from([1, 255, 13, 10, 0, 128]),
  'p é.png': 'not really',
  large: 'x'.repeat(1024 * 1024 + 1),
  fields: 'A: 1\r\nB: 2\n',
  urls: `# two of them\n\nhttp://${origin.authority}/[1]\nhttp://${origin.authority}/2\n`,
  etag: '"abc"\n',
  config: '# note\nheader = "X: a \\"b\\""\ndata-raw: plain\n-A agent\ncompressed\n',
})) {
  writeFileSync(join(folder, name), content);
}

/** URL, HOST and PORT stand for the origin, and NL for a line break. */
const COMMANDS = String.raw`
curl URL
curl HOST
curl HOST?q=1
curl 'URL/a/b?x=1&y=%7e#part'
curl 'URL/a/../b/./c/%2e%2e/é/x/..'
curl --path-as-is URL/a/../b/./c
curl 'URL//double//slash'
curl 'URL/?'
curl --url URL/one --url URL/two URL/three -H 'X: 1'
curl 'URL/{a,b}/[08-12:2]/[a-b]'
curl 'URL/\[x\]\{y\}?a[]=1'
curl -g 'URL/{a,b}?f[x]=1'
curl URL/one -d a --next URL/two -H 'X: 1' -: -I URL/three
curl -- URL
curl http://user:p%40ss@HOST/
curl http://user@HOST/
curl -u 'ada:s3 cr:ét' URL
curl -uada:pw http://other:one@HOST/
curl --oauth2-bearer tok URL
curl -u a:b -H 'authorization: own' URL
curl --compressed URL
curl URL --compressed -H 'accept-encoding: br'
curl --compressed --no-compressed URL
curl -sSLkv URL
curl -sXPUT -dx=1 -HX:1 URL
curl -sG -d a=1 URL
curl -sSo /dev/null -w '%{http_code}' -m 30 --connect-timeout 20 --retry 0 URL
curl -X POST URL
curl -X DELETE URL -d ''
curl -X GET URL -d a=1
curl -I URL
curl --head -G -d a=1 'URL/p?'
curl -0 URL -d a
curl --http1.1 URL
curl -X OPTIONS --request-target '*' URL
curl URL -H 'Z: 1' -H 'A: 2' -H 'z: 3'
curl URL -H 'Empty;' -H 'Gone:' -H 'Pad:   a  ' -H 'Tight:b' -H nocolon -H 'Odd; a' -H ':path: /x'
curl URL -H 'Accept:' -H 'User-Agent:' -H 'Host:'
curl URL -H 'X: 1' -H 'host: other.test' -H 'user-agent: u' -H 'Accept: a'
curl URL -H 'Host:' -H 'X: 1' -H 'host: late.test'
curl URL -H 'X-Name: Zoë 茶 à'
curl URL -H @fields -H 'C: 3'
curl URL -A 'my agent' -e http://from.test/ -H 'X: 1'
curl URL -A '' -e 'http://from.test/;auto'
curl URL -b 'a=1; b=2'
curl URL -b a=1 -b b=2 -H 'X: 1'
curl URL -b a=1 -H 'Cookie: z=9'
curl URL -r 0-99
curl URL -r 5 -d abc
curl URL -z 'Wed, 01 Jan 2020 10:00:00 GMT'
curl URL -z '-1 Jan 2020'
curl URL --etag-compare etag -H 'X: 1'
curl URL -H 'X: 1' -u a:b -b a=1 -e r -A ua --compressed -d x --tr-encoding
curl URL -d a=1 -d b=2 --data c=3 --data-ascii d=4
curl URL -d '' -d a
curl URL -d @a.txt
curl URL --data-binary @a.txt --data-binary @b.bin
curl URL --data-binary @large
curl URL --data-raw @a.txt
curl URL --data-bin 'cut short'
curl URL --data-urlencode 'n=a b+~*é&=' --data-urlencode '=x=y' --data-urlencode 'a b' --data-urlencode 'm=a@b'
curl URL --data-urlencode n@a.txt --data-urlencode @b.bin
curl URL -d x -H 'Content-Type: text/plain' -H 'X: 1'
curl URL -d x -H 'Content-Length: 1' -H 'X: 1'
curl URL -d x -H 'Content-Type:'
curl URL -d abc -H 'Transfer-Encoding: chunked'
curl URL -d x -H 'Expect: 100-continue'
curl -G 'URL/p?q#f' -d a=1 --data-urlencode 'b=c d/é'
curl -G URL -d ''
curl -G -X POST URL -d a=1
curl 'URL/p?q' --url-query 'x=y z/' --url-query '+r=%41' -d body
curl URL --json '{"a":1}'
curl URL --json '{"a":' --json '1}' -H 'X: 1'
curl URL --json @a.txt -H 'Accept: text/plain' -X PATCH
curl URL -F a=b -F 'c=two words'
curl URL -F f=@a.txt -F g=@b.bin -F 'h=@p é.png' -H 'X: 1'
curl URL -F 'f=@b.bin;type=x/y;filename=n"m.txt'
curl URL -F 'f=@a.txt;filename=other.dat' -F 'g=@"a.txt";filename="a;b"'
curl URL -F 'f=<a.txt' -F 'g=<b.bin;type=x/y'
curl URL -F 'i=v;type=text/x; charset=z' -F 'j="a;b \"c\""' -F 'k=a;b' -F 'l=v;filename=q.png' -F 'm= sp '
curl URL -F 'j={"a":1};type=application/json' -F 'e='
curl URL -F 'n=v;headers="X: y"' -F =x -F 'e=v;encoder=base64'
curl URL -F 'a=@a.txt,b.bin'
curl URL --form-string 'a=@a.txt;type=x' --form 'b="quoted"'
curl URL --form-escape -F 'a"b=c'
curl URL -F a=b -H 'Content-Type: multipart/mixed' -H 'X: 1'
curl URL -F a=b -H 'content-type: multipart/form-data' -X PUT
curl URL/up -T a.txt
curl URL/folder/ -T 'p é.png' -H 'X: 1'
curl -T a.txt URL/one -T b.bin URL/two URL/three
echo hello | curl -T - URL/up
curl URL -K config
curl URL -d "it's \"quoted\" \$HOME \\ \a"
curl URL -d 'it'\''s' -d a\ b\&c
curl URL --data-raw $'a\r\nb\t\'\\ \x41\101\u0021 \u00e9 \xff \q'
curl URL \NL  -H 'A: 1' \NL  -d 'twoNLlines'
curl URL # -d comment
curl URL/a; curl URL/b && curl URL/c 2>&1 | cat > /dev/null
curl URL/?a=1&b=2NLwait
TOKEN='t k'NLexport BASE=URLNLcurl "$BASE/x" -H "Authorization: Bearer $TOKEN"
echo '{"a":1}' | curl URL --data-binary @-
echo -n 'a b' | curl URL --json @-
printf 'a\000\377%%\n%s' 'b\n' | curl URL --data-binary @-
cat a.txt | curl URL -d @-
curl URL --data-binary @- < b.bin
curl URL --data-binary @- <<< 'here string'
curl URL --data-binary @- <<'END'NL{"a": "$b"}NLENDNLcurl URL/after
V=1NLcurl URL --data-binary @- <<ENDNL$V \$VNLEND
curl URL -H "$(printf 'X: \351')"
time curl URL
A=1; A+=2; curl URL -d $A
curl URL --tr-encoding -H 'X: 1' -H 'connection: close'
curl URL --tr-encoding -H 'Connection:'
curl -T '{a.txt,b.bin}' 'URL/{x,y}/'
curl http://127.1:PORT/ http://0x7f.0.0.01:PORT/ http://2130706433:PORT/
curl -G URL -d 'a=b#c'
curl URL --data-binary @/dev/stdin <<< hi
curl URL -d "$(cat <<'END'NL{"a":"it's $5 :)"}NLENDNL)"
V=1NLcurl URL -d "$(cat <<ENDNL{"a":$V}NLNLENDNL)" -H 'X: 1'
R=$(curl -s URL/sub -d 'a)b'); curl URL/after
export R="$(curl -s "URL/sub" \NL -H "A: 1" | cat)"
if ! curl -sf URL/if; then echo no; fi
timeout 60 curl URL/timeout
(curl URL/paren)
{ curl URL/brace; }
readonly B=URLNLOPTS='-H A:1  -d x'NLcurl $OPTS $B/x -H "B: $OPTS"
curl URL -H "A: ${'$'}{NOPE:-other}" ${'`'}# a comment${'`'} -d x
curl --location 'URL/up' \NL--form 'file=@"a.txt"' \NL--form 'meta="{\"b\":\"x;y\"}";type=application/json' --form 'e=""'
curl URL/charges \NL  -u key_123: \NL  -d "metadata[order]"=6735 \NL  --data-urlencode note="First (test) charge"
curl -XPUT "HOST/_doc/1?pretty" -H'Content-Type: application/json' -d'NL{NL  "a": 1NL}NL'
curl --path-as-is -i -s -k -X $'POST' -H $'Host: shop.test' -b $'a=1; b=2' --data-binary $'a\x0d\x0a' $'URL/x'
`
  .trim()
  .split('\n');

/** What only curl 8 understands. */
const CURL_8_COMMANDS = String.raw`
curl --variable base=URL --variable 'q=a b/é~' --expand-url '{{base}}/p?q={{q:url}}'
curl URL --variable f@a.txt --expand-json '{"f":"{{f:json}}","t":"{{f:trim:json}}"}'
curl URL --variable f@b.bin --expand-header 'X: {{f:b64}} {{f:url}}'
curl URL --variable $'c=\x01\b\f\t"\\/\x7fé' --expand-data '{{c:json}}'
curl URL --variable u=ada --variable p=1 --expand-variable 'u={{u}}:{{p}}' --expand-user '{{u}}' -d '{{u}}'
curl URL --variable a=1 --expand-data '\{{a}} {{unset}} {{a b}} {{}} {{a}}} {{a'
curl URL --variable 'a[1-3]=abcdef' --variable 'b[7-]@a.txt' --variable 'c[9-]=x' --expand-data '{{a}}|{{b}}|{{c}}'
curl URL --variable a=aGk= --variable b=aGk --variable e= --expand-data '{{a:64dec}} {{b:64dec}} {{e:64dec}}'
curl URL --variable %NOT_SET=other --expand-data '{{NOT_SET}}'
curl URL/1 --variable a=1 --next --expand-url 'URL/{{a}}' --expand-output '/dev/null'
curl --variable a@- URL --expand-data '{{a}}' <<< piped
curl --url @urls --out-null --out-null
curl --follow URL --data=x
`
  .trim()
  .split('\n');

/** BT stands for a backquote. */
const POWERSHELL_COMMANDS = String.raw`
curl.exe 'URL/a?b=1&c=2' BTNL  -H 'X: it''s' BTNL  -d '{"a":"$5"}'
curl.exe URL -H "X: BT"qBT" ""r""" BTNL -d "aBTnbBTtBT$5 BTBT C:\dir"
curl.exe -X POST URL BTNL -H "Content-Type: application/json" BTNL -d '{NL  "a": "Zoë 茶"NL}'
curl.exe URL BTNL --data-binary @'NL{"a": "it's $5"}NL'@
curl.exe URL BTNL --data-binary @"NL{"a": "it's BT$5"}NL"@
@'NL{"a": 1}NL'@ | curl.exe URL --data-binary '@-'
'{"a": 1}' | curl.exe URL BTNL --json '@-'
$token = 'a b'NL$base = "URL"NLcurl.exe "$base/x" BTNL -H "Authorization: Bearer $token"
$body = @'NL{"a": 1}NL'@NLcurl.exe URL -d $body
$env:KEY = "k1"; curl.exe URL BTNL -H "A: $env:KEY ${'$'}{env:KEY}2 $($env:KEY)"
$port = PORT; $who = "a$port"NLcurl.exe http://127.0.0.1:$port/ -d @"NL{"who": "$who"}NL"@
$body = '{"a": "b c"}'NL$body | curl.exe URL --data-binary '@-'
$now = Get-Date; curl.exe URL/after -d 'a b'
$a = @'  NL1${'\r'}NL'@NL$b = @"NL"@NLcurl.exe URL -d "[$a][$b]"
$Name='n'NLcurl.exe URL -d "$name" -d $NAME
& curl.exe URL/one BTNL -s; curl.exe URL/two -s > $null
$r = curl.exe -s URL/kept BTNL -d a
curl.exe URL BTNL -F 'f=@a.txt' -F "g=@b.bin;type=x/y" # a comment
curl.exe URL BTNL -d "BTu{1F375}BTe BTa BTb"
`
  .replaceAll('BT', '`')
  .trim()
  .split('\n');

const curl8 = await fromCondaForge(newerPeers.curl);

/** Only the version and the random boundaries may differ. */
function comparable(requests: unknown): unknown {
  const text = JSON.stringify(requests);
  return JSON.parse(text.replace(/curl\/\d[\d.]+/g, 'curl').replace(/-{24}[\da-f]{16}/g, 'BOUNDARY'));
}

const env = { HOME: folder, CURL_HOME: folder, LC_ALL: 'C.UTF-8' };
const inBash = (PATH: string) => (command: string) =>
  runProgram('bash', ['-c', command], { cwd: folder, env: { ...env, PATH } });

it.each(COMMANDS)('%s', (written) => compare(written, inBash(process.env.PATH)));

it.skipIf(!curl8).each(CURL_8_COMMANDS)('%s', (written) => compare(written, inBash(dirname(curl8))));

it.skipIf(!powerShell).each(POWERSHELL_COMMANDS)('in PowerShell, %s', (written) =>
  compare(written, (command) => runPowerShell(command, { cwd: folder })),
);

async function compare(written: string, run) {
  const command = written
    .replaceAll('URL', 'http://HOST')
    .replaceAll('HOST', origin.authority)
    .replaceAll('PORT', origin.authority.split(':')[1])
    .replaceAll('NL', '\n');
  const { status, stderr } = await run(command);
  const sent = origin.take().map(({ line, fields, body }) => ({ line, fields, body }));
  expect(status, stderr).toBe(0);
  expect(sent).not.toEqual([]);

  const read = [...readCurlCommands(toByteText(command), new LocalFiles({ folder, allowed: 'all' }))].flatMap(
    (found) =>
      'problem' in found
        ? [found]
        : found.requests.map(({ method, target, version, fields, body }) => ({
            line: `${method} ${target} ${version}`,
            fields,
            body: body.toString('latin1'),
          })),
  );
  expect(comparable(read)).toEqual(comparable(sent));
}
