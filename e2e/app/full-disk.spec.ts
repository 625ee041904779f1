import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app.ts';
import { tempFile } from '../support/cleanup.ts';
import { startNginx } from '../support/nginx.ts';
import { caFileOf, listExchanges } from '../support/roundtrip.ts';
import { startShop } from '../support/shop.ts';
import { NO_SMALL_DISK, smallDisk } from '../support/small-disk.ts';
import { exchangeRows } from '../support/window.ts';

const banner = (app) => app.page.getByText(/Recording has stopped: .*the disk is full.*Traffic still passes/);
const pathsIn = async (file) => (await listExchanges(file)).map(({ url }) => new URL(url).pathname);

function dataDisk() {
  const disk = smallDisk(8);
  test.skip(disk === undefined, NO_SMALL_DISK);
  return disk;
}

test('a disk that fills up stops only the recording, and the app starts on it again', async ({ launchApp }) => {
  const disk = dataDisk();
  const nginx = await startNginx({ files: { before: 'a', lost: 'b', after: 'c', large: randomBytes(20_000_000) } });
  const app = await launchApp({ dataDir: disk.folder });
  await app.curl([`${nginx.url}/before`]);
  await expect(exchangeRows(app)).toHaveText([/200.*before/]);
  disk.fill();
  const large = await app.curl(['-o', tempFile('large'), '-w', '%{size_download}', `${nginx.url}/large`]);
  expect(large.stdout).toBe('20000000');
  await expect(banner(app)).toBeVisible();

  await app.close();
  disk.fill();
  const again = await launchApp({ dataDir: disk.folder });
  await expect(banner(again)).toBeVisible();
  await expect(exchangeRows(again).first()).toHaveText(/200.*before/);
  expect((await again.curl([`${nginx.url}/lost`])).stdout).toBe('b');

  disk.grow();
  await expect(banner(again)).toBeHidden();
  await again.curl([`${nginx.url}/after`]);
  await expect(exchangeRows(again).last()).toHaveText(/200.*after/);
  await again.close();
  const [file, ...others] = readdirSync(join(disk.folder, 'captures'));
  expect(others).toEqual([]);
  const paths = await pathsIn(join(disk.folder, 'captures', file));
  expect(paths.filter((path) => path !== '/large')).toEqual(['/before', '/after']);
});

test('with no room for a first capture, the app forwards, says so, and records elsewhere', async ({ launchApp }) => {
  const disk = dataDisk();
  await caFileOf(disk.folder);
  disk.fill();
  const shop = await startShop();
  const app = await launchApp({ dataDir: disk.folder });
  await expect(banner(app)).toBeVisible();
  expect((await app.curl([`${shop.url}/lost`])).stdout).toBe('{"path":"/lost"}');

  const elsewhere = tempFile('elsewhere.rtcap');
  await app.answerSaveDialog(elsewhere);
  await app.page.getByRole('button', { name: 'Save elsewhere…' }).click();
  await expect(banner(app)).toBeHidden();
  await app.curl([`${shop.url}/after`]);
  await expect(exchangeRows(app)).toHaveText([/200.*after/]);
  await app.close();
  expect(await pathsIn(elsewhere)).toEqual(['/after']);
});
