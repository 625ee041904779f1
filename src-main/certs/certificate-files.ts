// Reads the certificates and keys that users name, and says plainly what is wrong with a file.

import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { createSecureContext, type SecureContextOptions, TLSSocket } from 'node:tls';
import { messageOf } from '../../src-shared/failure.ts';
import { readFailure } from '../storage/read-failure.ts';
import { privateKeyPem } from './authority.ts';

/** A client certificate and its key: PEM texts, or a PKCS#12 file in Base64. */
export type ClientIdentity =
  { readonly cert: string; readonly key: string } | { readonly pfx: string; readonly passphrase: string };

export interface IdentityFiles {
  readonly certFile: string;
  /** For a PEM certificate whose key is in a file of its own. */
  readonly keyFile?: string | undefined;
  readonly passphrase?: string | undefined;
}

const MAX_FILE_BYTES = 8 * 1024 * 1024;
const DER_SEQUENCE = 0x30;

function readSmallFile(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error('it is a folder');
    if (stats.isCharacterDevice() || stats.size > MAX_FILE_BYTES) throw new Error('it is too large for a certificate');
    return readFileSync(path);
  } catch (cause) {
    throw new Error(`cannot read ${path}: ${readFailure(cause)}`, { cause });
  }
}

/** The PEM blocks whose label ends in `label`, freed of the indentation and line ends that editors give them. */
export function pemBlocks(text: string, label: string): string[] {
  const blocks = text.matchAll(
    new RegExp(`-----BEGIN ((?:[A-Z0-9]+ )?${label})-----([^]*?)(?:-----END \\1-----|$)`, 'g'),
  );
  return Array.from(blocks, ([, kind, inside = '']) => {
    // RFC 1421 §4.6.1: an encrypted key of the old kind has fields before its Base64.
    const fields = inside.match(/(?:Proc-Type|DEK-Info): \S+/g) ?? [];
    const base64 = fields.reduce((rest, field) => rest.replace(field, ''), inside).replace(/\s/g, '');
    const lines = [...fields, ...(fields.length > 0 ? [''] : []), ...(base64.match(/.{1,64}/g) ?? [])];
    return `-----BEGIN ${kind}-----\n${lines.join('\n')}\n-----END ${kind}-----\n`;
  });
}

/** PEM is ASCII, so dropping NULs and the other bytes reads it in any encoding that people save it in. */
function pemText(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[^\t\r\n -~]/g, '');
}

function certificatesIn(bytes: Buffer, path: string): X509Certificate[] {
  const blocks = pemBlocks(pemText(bytes), 'CERTIFICATE');
  if (blocks.length === 0) {
    try {
      return [new X509Certificate(bytes)];
    } catch {
      return [];
    }
  }
  return blocks.map((block, index) => {
    try {
      return new X509Certificate(block);
    } catch (cause) {
      throw new Error(`certificate ${index + 1} in ${path} is damaged`, { cause });
    }
  });
}

/** Every certificate of a PEM file, or the one of a DER file. */
export function readCertificates(path: string): X509Certificate[] {
  const certificates = certificatesIn(readSmallFile(path), path);
  if (certificates.length === 0) throw new Error(`${path} holds no certificate in PEM or DER form`);
  return certificates;
}

function keyIn(bytes: Buffer, path: string, passphrase: string): KeyObject {
  const [pem] = pemBlocks(pemText(bytes), 'PRIVATE KEY');
  if (pem === undefined) throw new Error(`${path} holds no private key in PEM form: name the file that does`);
  try {
    return createPrivateKey({ key: pem, passphrase });
  } catch (cause) {
    if (!pem.includes('ENCRYPTED')) throw new Error(`the key in ${path} is damaged`, { cause });
    throw new Error(passphraseProblem(path, passphrase), { cause });
  }
}

function passphraseProblem(path: string, passphrase: string): string {
  return passphrase === '' ? `${path} needs a passphrase` : `the passphrase for ${path} is wrong`;
}

function pkcs12Identity(bytes: Buffer, path: string, passphrase: string): ClientIdentity {
  const identity = { pfx: bytes.toString('base64'), passphrase };
  try {
    createSecureContext(identityOptions(identity));
    return identity;
  } catch (cause) {
    const reason = messageOf(cause);
    if (/mac verify|incorrect.password/i.test(reason)) throw new Error(passphraseProblem(path, passphrase), { cause });
    if (/unsupported/i.test(reason)) {
      throw new Error(`${path} is encrypted with a cipher that is no longer supported: export it with AES`, { cause });
    }
    throw new Error(`${path} is neither a PEM certificate nor a whole PKCS#12 file with a key`, { cause });
  }
}

export function readClientIdentity({ certFile, keyFile, passphrase = '' }: IdentityFiles): ClientIdentity {
  const bytes = readSmallFile(certFile);
  const chain = certificatesIn(bytes, certFile);
  if (chain.length === 0) {
    if (bytes[0] === DER_SEQUENCE) return pkcs12Identity(bytes, certFile, passphrase);
    throw new Error(`${certFile} holds no certificate in PEM, DER or PKCS#12 form`);
  }
  const key = keyIn(keyFile === undefined ? bytes : readSmallFile(keyFile), keyFile ?? certFile, passphrase);
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (own === undefined) throw new Error(`the key in ${keyFile ?? certFile} does not belong to ${certFile}`);
  const identity = { cert: [own, ...chain.filter((other) => other !== own)].join(''), key: privateKeyPem(key) };
  try {
    createSecureContext(identity);
  } catch (cause) {
    throw new Error(`TLS cannot use the certificate in ${certFile}: ${messageOf(cause)}`, { cause });
  }
  return identity;
}

export function identityOptions(identity: ClientIdentity): SecureContextOptions {
  if ('cert' in identity) return { cert: identity.cert, key: identity.key };
  return { pfx: Buffer.from(identity.pfx, 'base64'), passphrase: identity.passphrase };
}

/** The certificate that an identity presents. Node opens PKCS#12 only for a socket, which need not be connected. */
export function certificateOf(identity: ClientIdentity): X509Certificate {
  if ('cert' in identity) return new X509Certificate(identity.cert);
  const socket = new TLSSocket(new Socket(), { secureContext: createSecureContext(identityOptions(identity)) });
  try {
    const certificate = socket.getCertificate();
    if (certificate === null || !('raw' in certificate)) throw new Error('the PKCS#12 file holds no certificate');
    return new X509Certificate(certificate.raw);
  } finally {
    socket.destroy();
  }
}
