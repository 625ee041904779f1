// A computer with two neighbours that cannot reach each other: a phone, and a shop that stands for the internet.
import { join } from 'node:path';
import { builtCommand } from '../../../build/bundle.js';
import { createTestAuthority } from '../../../src-main/http/testing/test-certificates.ts';
import { tempDir, tempFile } from '../../support/cleanup.ts';
import { NetworkHost } from '../../support/network-hosts.ts';
import { listening } from '../../support/programs.ts';
import { caFileOf } from '../../support/roundtrip.ts';

export const COMPUTER = '192.0.2.1';
export const PHONE = '192.0.2.2';
export const SHOP = '198.51.100.2';

export type HomeNetwork = Awaited<ReturnType<typeof homeNetwork>>;

export async function homeNetwork(given?: NetworkHost) {
  const computer = given ?? (await NetworkHost.create());
  const phone = await computer.neighbour('192.0.2');
  const shopHost = await computer.neighbour('198.51.100');
  const authority = await createTestAuthority();
  const { key, cert } = await authority.issue({ names: [SHOP, 'localhost', '127.0.0.1'] });
  const shopCaFile = tempFile('shop-ca.pem', authority.cert);

  async function startShop(host: NetworkHost, address: string) {
    const files = [tempFile('key.pem', key), tempFile('cert.pem', cert)];
    const server = host.start('node', [join(import.meta.dirname, 'shop-server.js'), address, ...files]);
    await server.waitFor(/^ready$/m);
    return server;
  }

  /** `roundtrip capture` on the computer, trusting the shop. */
  async function capture(args: string[] = []) {
    const [dataDir, file] = [tempDir(), tempFile('test.rtcap')];
    const own = ['--port', '0', '--data-dir', dataDir, '--out', file, '--upstream-ca', shopCaFile];
    const program = await listening(computer.start(process.execPath, [builtCommand, 'capture', ...own, ...args]));
    return Object.assign(program, { dataDir, file, caFile: () => caFileOf(dataDir) });
  }

  return {
    computer,
    phone,
    shop: await startShop(shopHost, SHOP),
    shopCaFile,
    capture,
    /** The same server, on the computer's loopback. */
    startLocalShop: () => startShop(computer, '127.0.0.1'),
  };
}
