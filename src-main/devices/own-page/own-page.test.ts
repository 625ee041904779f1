import { X509Certificate } from 'node:crypto';
import { expect, test } from 'vitest';
import { NO_BODY, readWholeBody } from '../../http/raw/body.ts';
import { testCertificates } from '../../http/testing/test-certificates.ts';
import { buildRequestHead } from '../../wire/head-writer.ts';
import { ownPage } from './own-page.ts';

const certificate = new X509Certificate((await testCertificates()).ca);
const page = ownPage(certificate, async () => 8888);

async function ask(target, { method = 'GET', host = '192.0.2.1:8888', scheme = 'http', agent = 'curl' } = {}) {
  const { head, body } = await page.roundTrip({
    head: buildRequestHead(method, target, Object.entries({ Host: host, 'User-Agent': agent })),
    body: NO_BODY,
    origin: { scheme, host: '192.0.2.1', port: 8888 },
  });
  const { data } = await readWholeBody(body);
  return { status: head.status, head, data, text: data.toString() };
}

test('serves the same CA in each form that the page links to', async () => {
  const links = [...(await ask('/setup')).text.matchAll(/href="(\/[^"]*)"/g)].map(([, link]) => link);
  expect(new Set(links)).toEqual(new Set(['/setup/ca.pem', '/setup/ca.crt', '/setup/ca.mobileconfig']));
  expect((await ask('/setup/ca.pem')).text).toBe(certificate.toString());
  expect((await ask('/setup/ca.crt?again')).data).toEqual(certificate.raw);
  const profile = await ask('/setup/ca.mobileconfig');
  expect(profile.head.get('content-type')).toBe('application/x-apple-aspen-config');
  expect(profile.text).toContain(`<data>${certificate.raw.toString('base64')}</data>`);
});

test("shows the fingerprint and the address that was used, with the visitor's system open", async () => {
  const { text } = await ask('/', { host: 'laptop.local:8888', agent: 'Mozilla/5.0 (Linux; Android 15)' });
  expect(text).toContain(certificate.fingerprint256.replaceAll(':', ' '));
  expect(text).toContain('server <code>laptop.local</code> and port <code>8888</code>');
  expect(text.match(/(?<=<details open><summary>)\w+/g)).toEqual(['Android']);
});

test('the trust check succeeds over TLS alone, and only the page may read it', async () => {
  expect((await ask('/setup/trust')).status).toBe(400);
  const { status, head } = await ask('/setup/trust', { scheme: 'https' });
  expect([status, head.get('access-control-allow-origin')]).toEqual([200, 'http://192.0.2.1:8888']);
});

test('markup in the Host field does not reach the page', async () => {
  expect((await ask('/', { host: '<img src=x>:8888' })).text).not.toContain('<img');
});

test('a request for another site is told how to use the proxy', async () => {
  const { status, text } = await ask('/', { host: 'shop.test' });
  expect([status, text]).toEqual([421, expect.stringMatching(/request for shop\.test.*--reverse/s)]);
});

test('HEAD has no body, other methods are refused, and other paths are not found', async () => {
  const { head, data } = await ask('/setup/ca.crt', { method: 'HEAD' });
  expect([head.contentLength, data.length]).toEqual([certificate.raw.length, 0]);
  expect((await ask('/setup', { method: 'POST' })).status).toBe(405);
  expect((await ask('/setup/other')).status).toBe(404);
});
