import { expect, test } from 'vitest';
import { tempFile } from '../../e2e/support/cleanup.ts';
import { launchBrowser } from './browser-launch.ts';

test('says why a browser did not start', async () => {
  const launching = launchBrowser({ name: 'Edge', executable: tempFile('gone') }, { proxyUrl: '', keyPin: '' });
  await expect(launching).rejects.toThrow(/^Edge \(.*gone\) did not start: .*ENOENT/);
});
