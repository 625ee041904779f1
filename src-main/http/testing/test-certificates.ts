import 'reflect-metadata';
import { KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import * as x509 from '@peculiar/x509';

/** PEM texts, named as `tls.createServer` and `tls.connect` take them. */
export interface TestCertificate {
  key: string;
  cert: string;
}

export interface LeafOptions {
  /** Host names and addresses. The default is localhost, 127.0.0.1 and ::1. */
  names?: string[];
  notBefore?: Date;
  notAfter?: Date;
}

export interface TestAuthority {
  cert: string;
  /** Makes a certificate that is good for a server and for a client. */
  issue(options?: LeafOptions): Promise<TestCertificate>;
}

const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const dayMs = 86_400_000;
const crypto = webcrypto as unknown as Crypto;

const newKeys = () => crypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
const newSerial = () => `01${randomBytes(8).toString('hex')}`;
const daysFromNow = (days: number) => new Date(Date.now() + days * dayMs);
const alternativeName = (value: string): x509.JsonGeneralName => ({ type: isIP(value) ? 'ip' : 'dns', value });

/** A throwaway CA for test origins. It shares no code with the product's own CA. */
export async function createTestAuthority(name = 'Test origin CA'): Promise<TestAuthority> {
  const keys = await newKeys();
  const root = await x509.X509CertificateGenerator.createSelfSigned(
    {
      name: `CN=${name}`,
      serialNumber: newSerial(),
      notBefore: daysFromNow(-30),
      notAfter: daysFromNow(30),
      keys,
      signingAlgorithm: algorithm,
      extensions: [
        new x509.BasicConstraintsExtension(true, undefined, true),
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
        await x509.SubjectKeyIdentifierExtension.create(keys.publicKey, false, crypto),
      ],
    },
    crypto,
  );

  async function issue({
    names = ['localhost', '127.0.0.1', '::1'],
    notAfter = daysFromNow(7),
    notBefore = new Date(Math.min(notAfter.getTime(), Date.now()) - dayMs),
  }: LeafOptions = {}): Promise<TestCertificate> {
    const { publicKey, privateKey } = await newKeys();
    const leaf = await x509.X509CertificateGenerator.create(
      {
        subject: [{ CN: [names[0] ?? 'unnamed'] }],
        issuer: root.subject,
        serialNumber: newSerial(),
        notBefore,
        notAfter,
        publicKey,
        signingKey: keys.privateKey,
        signingAlgorithm: algorithm,
        extensions: [
          new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
          new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth, x509.ExtendedKeyUsage.clientAuth]),
          new x509.SubjectAlternativeNameExtension(names.map(alternativeName)),
          await x509.AuthorityKeyIdentifierExtension.create(keys.publicKey, false, crypto),
        ],
      },
      crypto,
    );
    const key = KeyObject.from(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString();
    return { key, cert: `${leaf.toString('pem')}\n` };
  }

  return { cert: `${root.toString('pem')}\n`, issue };
}

let loopback: Promise<TestCertificate & { ca: string }> | undefined;

/** A certificate for localhost, 127.0.0.1 and ::1, and the CA to trust for it. The same one on every call. */
export function testCertificates(): Promise<TestCertificate & { ca: string }> {
  loopback ??= createTestAuthority().then(async (authority) => ({ ...(await authority.issue()), ca: authority.cert }));
  return loopback;
}
