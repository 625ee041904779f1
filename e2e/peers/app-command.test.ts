import { expect, test } from 'vitest';
import { tempDir, tempFile } from '../support/cleanup.ts';
import { roundtrip } from '../support/roundtrip.ts';

const noDisplay = { env: { DISPLAY: undefined, WAYLAND_DISPLAY: undefined } };

test.each([
  [['lsit', 'a.rtcap'], 2, /no command or file named "lsit"; the commands are capture, list/],
  [['missing.rtcap'], 1, /cannot open missing\.rtcap: there is no such file/],
  [['.'], 1, /it is a folder/],
  [['a.rtcap', 'b.rtcap'], 2, /opens one file, and 2 were given/],
  [['--port', 'http'], 2, /A port is a number/],
  [['--port', '0', 'capture'], 2, /put --port after "capture"/],
])('roundtrip %j exits %d, and says why', async (args, status, message) => {
  const result = await roundtrip(args, { ...noDisplay, cwd: tempDir() });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test.runIf(process.platform === 'linux')('with no display it points to the command that needs none', async () => {
  const result = await roundtrip([tempFile('a.rtcap', '')], noDisplay);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('roundtrip capture') });
});
