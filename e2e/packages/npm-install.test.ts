import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { root, tool } from '../../build/checkout.js';
import { npm } from '../../build/machine/commands.js';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { curl, listening, Program, runProgram, succeeded } from '../support/programs.ts';
import { sourceCopy, userEnvironment } from './source-copy.ts';

const env = userEnvironment();
const run = ([program, ...args], cwd) => succeeded(runProgram(program, args, { cwd, env }));

async function packedFile() {
  const folder = tempDir();
  await run(npm('pack', '--pack-destination', folder), root);
  return join(folder, readdirSync(folder)[0]);
}

const gitUrl = async () => `git+${pathToFileURL(await sourceCopy())}`;

const example = `import { Client, ServeMux, Server } from 'roundtrip/http';

const mux = new ServeMux();
mux.handleFunc('GET /hello/{name}', async (w, r) => {
  await w.write(\`hello \${r.pathValue('name')}\`);
});
const server = new Server({ handler: mux });
const { port } = await server.listen('127.0.0.1:0');
const response = await new Client().get(\`http://127.0.0.1:\${port}/hello/Ada\`);
console.log(response.status, await response.body.text());
await server.shutdown();
`;

describe.each([
  ["npm pack's file", packedFile],
  ['a git URL', gitUrl],
])('installed from %s', (_, source) => {
  const cwd = tempDir();
  const command = join(cwd, 'node_modules/.bin/roundtrip');
  const start = (...args) =>
    listening(new Program(command, [...args, '--port', '0', '--data-dir', tempDir()], { env }));

  beforeAll(async () => {
    writeFileSync(join(cwd, 'package.json'), '{"type":"module"}');
    await run(npm('install', '--no-audit', '--no-fund', await source()), cwd);
  });

  test('roundtrip capture records a request', async () => {
    const nginx = await startNginx({ files: { tea: 'green' } });
    const file = tempFile('a.rtcap');
    const capture = await start('capture', '--out', file);
    expect((await curl(['--proxy', `127.0.0.1:${capture.port}`, `${nginx.url}/tea`])).stdout).toBe('green');
    expect((await capture.stop('SIGINT')).status).toBe(0);
    const { stdout } = await run([command, 'list', file, '--json'], cwd);
    expect(JSON.parse(stdout)).toMatchObject({ url: `${nginx.url}/tea`, status: 200 });
  });

  test.runIf(process.platform === 'linux')('roundtrip opens the app', async () => {
    const windows = async () => (await run(['xwininfo', '-root', '-tree'], cwd)).stdout;
    const title = /"[^"]+ Roundtrip": \(/;
    await expect.poll(windows).not.toMatch(title);
    const app = await start();
    try {
      await expect.poll(windows).toMatch(title);
    } finally {
      expect((await app.stop()).status).toBe(0);
    }
  });

  test('roundtrip/http runs', async () => {
    writeFileSync(join(cwd, 'example.js'), example);
    expect((await run(['node', 'example.js'], cwd)).stdout).toBe('200 hello Ada\n');
  });

  test('roundtrip/http has types', async () => {
    writeFileSync(join(cwd, 'typed.ts'), `${example}response.status.toUpperCase();\n`);
    const [node, ...tsc] = tool('typescript', '--noEmit', '--strict', '--module', 'nodenext', '--types', 'node');
    const { stdout } = await runProgram(node, [...tsc, 'typed.ts'], { cwd });
    expect(stdout).toMatch(/^typed\.ts\S+ error TS2339: Property 'toUpperCase' does not exist on type 'number'\.\n$/);
  });
});
