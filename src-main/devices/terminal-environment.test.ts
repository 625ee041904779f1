import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { powerShell, runPowerShell } from '../../e2e/support/powershell.ts';
import { succeeded } from '../../e2e/support/programs.ts';
import { terminalEnvironment } from './terminal-environment.ts';

const setup = (name) => ({ dataDir: join(tempDir(), name), proxyUrl: 'http://127.0.0.1:1', trusted: ['A\n', 'B\n'] });

test.skipIf(process.platform === 'win32')(
  'a shell and Node take any folder name as text, and keep NODE_OPTIONS',
  () => {
    const lines = terminalEnvironment('posix', setup(`Ada's "data" $(echo x) \`y\` \\ !é`));
    const script = `${lines} cat "$SSL_CERT_FILE"; NODE_EXTRA_CA_CERTS= node -p 'process.title + " " + process.env.http_proxy'`;
    const env = { PATH: process.env.PATH, NODE_OPTIONS: '--title=mine' };
    expect(execFileSync('sh', ['-c', script], { env, encoding: 'utf8' })).toBe('A\nB\nmine http://127.0.0.1:1\n');
  },
);

test('PowerShell gets each kind of single quote doubled', () => {
  const lines = terminalEnvironment('powershell', setup("a'b’$c")).split('\n');
  expect(lines).toContain("$env:HTTPS_PROXY = 'http://127.0.0.1:1'");
  expect(lines).toContainEqual(expect.stringMatching(/^\$env:SSL_CERT_FILE = '.*a''b’’\$c.terminal.trusted\.pem'$/));
});

test.skipIf(!powerShell)('PowerShell and Node take any folder name as text, and keep NODE_OPTIONS', async () => {
  const lines = terminalEnvironment('powershell', setup("Ada's ‘data’ $(echo x) `y` ; @z é"));
  const node = `node -p 'process.title + " " + process.env.http_proxy + " " + (process.env.no_proxy ?? "")'`;
  const script = `${lines}Get-Content -LiteralPath $env:SSL_CERT_FILE; $env:NODE_EXTRA_CA_CERTS = $null; ${node}`;
  const { stdout } = await succeeded(runPowerShell(script, { env: { NODE_OPTIONS: '--title=mine', no_proxy: '*' } }));
  expect(stdout.split(/\s+/)).toEqual(['A', 'B', 'mine', 'http://127.0.0.1:1', '']);
});
