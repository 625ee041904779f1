import { execFileSync } from 'node:child_process';
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tempDir, tempFile } from '../../e2e/support/cleanup.ts';
import { createTestAuthority } from '../http/testing/test-certificates.ts';
import { certificateOf, readCertificates, readClientIdentity } from './certificate-files.ts';

const authority = await createTestAuthority();
const { cert, key } = await authority.issue({ names: ['ada'] });
const file = (content) => tempFile('file', content);
const locked = (type) =>
  createPrivateKey(key).export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: 'sésame' });

function pkcs12(passphrase, ...more) {
  const out = tempFile('client.p12');
  const files = ['-in', file(cert), '-inkey', file(key), '-out', out];
  execFileSync('openssl', ['pkcs12', '-export', ...files, '-passout', `pass:${passphrase}`, ...more]);
  return out;
}

describe('a file of CAs', () => {
  const both = authority.cert + cert;
  test.each([
    ['plain', both],
    ['with comments', `# Équipe\n${authority.cert}subject=ada\n${cert}`],
    ['joined from files with marks and no last line end', `\ufeff${authority.cert.trim()}\ufeff${cert.trim()}`],
    ['in UTF-16 with CRLF', Buffer.from(`\ufeff${both.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['indented, as in YAML', both.replace(/^/gm, '    ')],
    ['on one line', both.replaceAll('\n', ' ')],
  ])('is read %s', (_, content) => {
    expect(readCertificates(file(content)).map(({ subject }) => subject)).toEqual(['CN=Test origin CA', 'CN=ada']);
  });

  test('is read as DER', () => {
    expect(readCertificates(file(new X509Certificate(cert).raw))[0].subject).toBe('CN=ada');
  });

  test.each([
    [tempFile('missing.pem'), /missing\.pem: there is no such file/],
    [tempDir(), /it is a folder/],
    [file(''), /holds no certificate/],
    [file(key), /holds no certificate/],
    [file(both.slice(0, -200)), /certificate 2 in .* is damaged/],
    [file(Buffer.alloc(9 << 20)), /too large/],
  ])('is refused with the cause (%#)', (path, message) => {
    expect(() => readCertificates(path)).toThrow(message);
  });
});

describe('a client certificate', () => {
  test.each([
    ['one PEM file', { certFile: file(key + cert) }],
    ['two PEM files', { certFile: file(cert), keyFile: file(key) }],
    ['a chain with the CA first', { certFile: file(authority.cert + cert + key) }],
    ['an encrypted PKCS#8 key', { certFile: file(cert + locked('pkcs8')), passphrase: 'sésame' }],
    ['an encrypted key of the old kind', { certFile: file(cert + locked('sec1')), passphrase: 'sésame' }],
    ['PKCS#12', { certFile: pkcs12('secret'), passphrase: 'secret' }],
    ['PKCS#12 with no passphrase', { certFile: pkcs12('') }],
  ])('is read from %s', (_, files) => {
    expect(certificateOf(readClientIdentity(files)).subject).toBe('CN=ada');
  });

  test.each([
    [{ certFile: file(cert) }, /holds no private key/],
    [{ certFile: file(key) }, /holds no certificate/],
    [{ certFile: file(authority.cert), keyFile: file(key) }, /does not belong to/],
    [{ certFile: file(cert + key.slice(0, 100)) }, /the key in .* is damaged/],
    [{ certFile: file(cert + locked('pkcs8')) }, /needs a passphrase/],
    [{ certFile: file(cert + locked('pkcs8')), passphrase: 'no' }, /passphrase .* is wrong/],
    [{ certFile: pkcs12('secret') }, /needs a passphrase/],
    [{ certFile: pkcs12('secret'), passphrase: 'no' }, /passphrase .* is wrong/],
    [{ certFile: pkcs12('', '-nokeys') }, /PKCS#12 file with a key/],
    [{ certFile: file(readFileSync(pkcs12('')).subarray(0, 200)) }, /nor a whole PKCS#12 file/],
  ])('is refused with the cause (%#)', (files, message) => {
    expect(() => readClientIdentity(files)).toThrow(message);
  });
});
