import { createHash, createPrivateKey, createPublicKey, type KeyObject, X509Certificate } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../src-shared/failure.ts';
import { StoredDocument } from '../storage/stored-document.ts';

/** This computer's certificate authority. */
export interface Authority {
  readonly certificate: X509Certificate;
  readonly key: KeyObject;
  /** The one key of every leaf. It is kept, so that a browser which was told to accept it outlives a restart. */
  readonly leafKey: KeyObject;
}

const schema = z.object({ certificate: z.string(), key: z.string(), leafKey: z.string() });
type StoredAuthority = z.infer<typeof schema>;

export function privateKeyPem(key: KeyObject): string {
  return key.export({ type: 'pkcs8', format: 'pem' }).toString();
}

async function newAuthority(): Promise<StoredAuthority> {
  const { newPrivateKey, signAuthority } = await import('./signing.ts');
  const key = newPrivateKey();
  const certificate = await signAuthority(key, Date.now());
  return { certificate, key: privateKeyPem(key), leafKey: privateKeyPem(newPrivateKey()) };
}

function decoded<Part>(what: string, decode: () => Part): Part {
  try {
    return decode();
  } catch (cause) {
    throw new Error(`${what} is damaged`, { cause });
  }
}

function checked(stored: StoredAuthority): Authority {
  const certificate = decoded('its certificate', () => new X509Certificate(stored.certificate));
  const key = decoded('its key', () => createPrivateKey(stored.key));
  const leafKey = decoded('its leaf key', () => createPrivateKey(stored.leafKey));
  if (![key, leafKey].every((each) => each.asymmetricKeyDetails?.namedCurve === 'prime256v1')) {
    throw new Error('its keys are not P-256 keys');
  }
  if (!certificate.checkPrivateKey(key)) throw new Error('its key does not belong to its certificate');
  if (!certificate.verify(certificate.publicKey)) throw new Error('its certificate is damaged');
  if (Date.parse(certificate.validTo) < Date.now()) throw new Error(`it expired on ${certificate.validTo}`);
  return { certificate, key, leafKey };
}

/** Reads the CA of a data folder, and makes one if there is none. Devices trust it, so a bad one is never replaced. */
export async function openAuthority(dataDir: string): Promise<Authority> {
  const document = new StoredDocument(join(dataDir, 'ca.json'), { name: 'the CA', version: 1, schema });
  const refusal = (problem: string, cause: unknown) =>
    new Error(`${problem}. Restore the file, or move it away to get a new CA, which each device must trust anew.`, {
      cause,
    });
  let stored: StoredAuthority | undefined;
  try {
    stored = document.read();
  } catch (error) {
    throw refusal(messageOf(error), error);
  }
  stored ??= document.create(await newAuthority());
  try {
    return checked(stored);
  } catch (error) {
    throw refusal(`cannot use the CA in ${document.path}: ${messageOf(error)}`, error);
  }
}

/** The common name, or else the whole subject on one line. */
export function certificateName(certificate: X509Certificate): string {
  const subject: string | undefined = certificate.subject;
  return /^CN=(.*)$/m.exec(subject ?? '')?.[1] ?? subject?.replaceAll('\n', ', ') ?? 'unnamed';
}

/** The leaves' public key as Chromium names it: the Base64 of the SHA-256 of its SubjectPublicKeyInfo. */
export function leafKeyPin({ leafKey }: Authority): string {
  const info = createPublicKey(leafKey).export({ type: 'spki', format: 'der' });
  return createHash('sha256').update(info).digest('base64');
}
