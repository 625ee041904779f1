import { type TestCertificate, testCertificates } from '../../src-main/http/testing/test-certificates.ts';
import { tempFile } from './cleanup.ts';

export interface OriginCertificates extends TestCertificate {
  ca: string;
  keyFile: string;
  certFile: string;
  /** What `--upstream-ca` takes. */
  caFile: string;
}

/** The loopback test certificate, as text and as files for other programs. */
export async function originCertificates(): Promise<OriginCertificates> {
  const pem = await testCertificates();
  return {
    ...pem,
    keyFile: tempFile('key.pem', pem.key),
    certFile: tempFile('cert.pem', pem.cert),
    caFile: tempFile('ca.pem', pem.ca),
  };
}
