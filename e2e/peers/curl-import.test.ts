// Each command is run by bash and real curl against a local origin, and read by the importer. The two must agree.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { toByteText } from '../../src-main/formats/byte-text.ts';
import { LocalFiles } from '../../src-main/formats/curl/local-files.ts';
import { readCurlCommands } from '../../src-main/formats/curl/read-curl.ts';
import { startRecordingOrigin } from '../../src-main/formats/testing/recording-origin.ts';
import { tempDir } from '../support/cleanup.ts';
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
  etag: '"abc"\n',
  config: '# note\nheader = "X: a \\"b\\""\ndata-raw: plain\n-A agent\ncompressed\n',
})) {
  writeFileSync(join(folder, name), content);
}

/** URL and HOST stand for the origin, and NL for a line break. */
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

/** Only the version and the random boundaries may differ. */
function comparable(requests: unknown): unknown {
  const text = JSON.stringify(requests);
  return JSON.parse(text.replace(/curl\/\d[\d.]+/g, 'curl').replace(/-{24}[\da-f]{16}/g, 'BOUNDARY'));
}

it.each(COMMANDS)('%s', async (written) => {
  const command = written.replaceAll('URL', 'http://HOST').replaceAll('HOST', origin.authority).replaceAll('NL', '\n');
  const env = { HOME: folder, CURL_HOME: folder, LC_ALL: 'C.UTF-8' };
  const { status, stderr } = await runProgram('bash', ['-c', command], { cwd: folder, env });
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
});
