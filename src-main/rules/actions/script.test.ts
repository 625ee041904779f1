import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { OK } from '../../proxy/testing/test-proxy.ts';
import { startRuleRig } from '../testing/rule-rig.ts';

async function startScript(roundTrip, imports = '') {
  const folder = mkdtempSync(join(tmpdir(), 'roundtrip-script-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'script.ts');
  const source = `import { Response } from 'roundtrip/http'; ${imports}
    export default (next) => async (request) => { ${roundTrip} };`;
  writeFileSync(path, source);
  return { ...(await startRuleRig({ type: 'script', path })), folder };
}

test.each(["status: 200, body: 'no'", 'status: 204'])(
  'an upload that a script leaves half read ends with its answer (%s)',
  async (answer) => {
    const rig = await startScript(
      `await request.body[Symbol.asyncIterator]().next(); return new Response({ ${answer} });`,
    );
    const client = rig.client().send(`${rig.request('PUT /', 'Content-Length: 9\r\n')}abc`);
    expect(await client.rest()).toMatch(/^HTTP\/1.1 20[04] /);
    expect((await rig.finished()).failure).toBeUndefined();
  },
);

test('an upload that a script passes on outlives the response', async () => {
  const rig = await startScript('return next.roundTrip(request);');
  const { client, upstream } = await rig.begin('PUT /', 'Content-Length: 6\r\n', 'abc');
  upstream.send(OK);
  expect(await client.take(OK.length)).toBe(OK);
  client.send('def');
  expect(await upstream.take(6)).toBe('abcdef');
  expect(await rig.finished()).toMatchObject({ rules: [], request: { complete: true } });
});

test('a script whose import was missing runs once that is there', async () => {
  const rig = await startScript('return new Response({ status });', "import { status } from './status.ts';");
  expect(await rig.client().send(rig.request()).head()).toMatch(/^HTTP\/1.1 502 /);
  writeFileSync(join(rig.folder, 'status.ts'), 'export const status = 204;');
  expect(await rig.client().send(rig.request()).head()).toMatch(/^HTTP\/1.1 204 /);
});
