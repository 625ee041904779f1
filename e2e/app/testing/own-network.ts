import { root, tool } from '../../../build/checkout.js';
import { test } from '../../support/app.ts';
import { tempDir } from '../../support/cleanup.ts';
import { canMakeHosts, NetworkHost } from '../../support/network-hosts.ts';
import { succeeded } from '../../support/programs.ts';

/**
 * A test whose app opens its port to the network or launches a browser. Playwright reaches Electron over loopback, so
 * the two must share a host: the test runs itself again on a new one, where `body` gets that host.
 */
export function testOnOwnHost(title: string, body): void {
  test(title, async ({ launchApp }, { titlePath: [file] }) => {
    test.slow();
    if (process.env.ROUNDTRIP_TEST_ON_OWN_HOST) return body({ launchApp, computer: NetworkHost.own() });
    test.skip(!canMakeHosts, 'making a network namespace takes Linux and root');
    const only = title.replace(/[^\w ]/g, '.');
    const [program, ...args] = tool('@playwright/test', 'test', file, '--grep', only, '--output', tempDir());
    const host = await NetworkHost.create();
    await succeeded(host.run(program, args, { cwd: root, env: { ROUNDTRIP_TEST_ON_OWN_HOST: '1' } }));
  });
}
