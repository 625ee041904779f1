import { expect, test } from 'vitest';
import { npm } from '../../build/machine/commands.js';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { curl, listening, Program } from '../support/programs.ts';
import { listExchanges } from '../support/roundtrip.ts';
import { sourceCopy, userEnvironment } from './source-copy.ts';

test.runIf(process.platform === 'linux')(
  'npm start in a fresh clone installs and builds, and with no display captures in the terminal',
  async () => {
    const file = tempFile('a.rtcap');
    const command = npm('start', '--', '--port', '0', '--data-dir', tempDir(), '--out', file);
    const env = { ...userEnvironment(), DISPLAY: undefined, WAYLAND_DISPLAY: undefined };
    // In a process group of its own, to which Ctrl-C can be sent as a terminal would.
    const start = await listening(new Program('setsid', command, { cwd: await sourceCopy(), env }));
    try {
      expect(start.stderr).toMatch(/Installing npm packages.*Building.*There is no display/s);
      const nginx = await startNginx({ files: { tea: 'green' } });
      expect((await curl(['--proxy', `127.0.0.1:${start.port}`, `${nginx.url}/tea`])).stdout).toBe('green');
    } finally {
      process.kill(-start.child.pid, 'SIGINT');
      await start.exited;
    }
    expect(await listExchanges(file)).toMatchObject([{ status: 200 }]);
  },
);
