// Makes certificates. The library is slow to load, so this module is imported only when one is needed.
import 'reflect-metadata';
import { createPublicKey, generateKeyPairSync, type KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
/** Certificates start in the past, for devices whose clocks are behind. */
const BACKDATE_MS = 2 * DAY_MS;
const LEAF_LIFE_MS = 30 * DAY_MS;
const AUTHORITY_LIFE_MS = 3650 * DAY_MS;
/** RFC 5280 appendix A.1, ub-common-name. */
const MAX_COMMON_NAME = 64;

const crypto = webcrypto as unknown as Crypto;

export function newPrivateKey(): KeyObject {
  return generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
}

/** Positive and of a fixed length (RFC 5280 §4.1.2.2). */
function newSerial(): string {
  return `4${randomBytes(16).toString('hex').slice(1)}`;
}

function signingKeyOf(key: KeyObject): Promise<CryptoKey> {
  const der = new Uint8Array(key.export({ type: 'pkcs8', format: 'der' }));
  return crypto.subtle.importKey('pkcs8', der, ALGORITHM, false, ['sign']);
}

function publicKeyOf(key: KeyObject): x509.PublicKey {
  return new x509.PublicKey(new Uint8Array(createPublicKey(key).export({ type: 'spki', format: 'der' })));
}

/** A self-signed CA certificate, as PEM. Its name is unique, so that a device can hold the CAs of several computers. */
export async function signAuthority(key: KeyObject, now: number): Promise<string> {
  const publicKey = publicKeyOf(key);
  const day = new Date(now).toISOString().slice(0, 10);
  const name: x509.JsonName = [{ O: ['Roundtrip'] }, { CN: [`Roundtrip CA ${day} ${randomBytes(3).toString('hex')}`] }];
  const certificate = await x509.X509CertificateGenerator.create(
    {
      subject: name,
      issuer: name,
      serialNumber: newSerial(),
      notBefore: new Date(now - BACKDATE_MS),
      notAfter: new Date(now + AUTHORITY_LIFE_MS),
      publicKey,
      signingKey: await signingKeyOf(key),
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.BasicConstraintsExtension(true, 0, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
        await x509.SubjectKeyIdentifierExtension.create(publicKey, false, crypto),
      ],
    },
    crypto,
  );
  return `${certificate.toString('pem')}\n`;
}

/** Gives the PEM of a server certificate for an ASCII name or an IP address. */
export type LeafSigner = (host: string, now: number) => Promise<string>;

export async function leafSigner(
  authorityPem: string,
  authorityKey: KeyObject,
  leafKey: KeyObject,
): Promise<LeafSigner> {
  const authority = new x509.X509Certificate(authorityPem);
  const signingKey = await signingKeyOf(authorityKey);
  const publicKey = publicKeyOf(leafKey);
  const extensions = [
    new x509.BasicConstraintsExtension(false, undefined, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
    await x509.SubjectKeyIdentifierExtension.create(publicKey, false, crypto),
    await x509.AuthorityKeyIdentifierExtension.create(authority.publicKey, false, crypto),
  ];
  return async (host, now) => {
    const commonName = host.length <= MAX_COMMON_NAME ? [{ CN: [host] }] : [];
    const names = new x509.SubjectAlternativeNameExtension([{ type: isIP(host) ? 'ip' : 'dns', value: host }]);
    const certificate = await x509.X509CertificateGenerator.create(
      {
        subject: [{ O: ['Roundtrip'] }, ...commonName],
        issuer: authority.subjectName,
        serialNumber: newSerial(),
        notBefore: new Date(now - BACKDATE_MS),
        notAfter: new Date(now + LEAF_LIFE_MS),
        publicKey,
        signingKey,
        signingAlgorithm: ALGORITHM,
        extensions: [...extensions, names],
      },
      crypto,
    );
    return `${certificate.toString('pem')}\n`;
  };
}
