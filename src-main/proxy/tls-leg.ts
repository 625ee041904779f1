import type { DetailedPeerCertificate, TLSSocket } from 'node:tls';
import type { CertificateSummary, TlsLeg } from '../../src-shared/session.ts';
import { peerChain } from '../http/raw/tls-handshake.ts';

const MAX_CHAIN = 10;

function distinguishedName(parts: object | undefined): string {
  return Object.entries(parts ?? {})
    .map(([key, value]) => `${key}=${value}`)
    .join(', ');
}

function chainOf(socket: TLSSocket): CertificateSummary[] {
  const chain: CertificateSummary[] = [];
  let certificate: DetailedPeerCertificate | undefined = peerChain(socket);
  // A root is its own issuer.
  while (
    certificate?.fingerprint256 &&
    certificate.fingerprint256 !== chain.at(-1)?.sha256 &&
    chain.length < MAX_CHAIN
  ) {
    chain.push({
      subject: distinguishedName(certificate.subject),
      issuer: distinguishedName(certificate.issuer),
      altNames: certificate.subjectaltname ?? '',
      validFrom: certificate.valid_from,
      validTo: certificate.valid_to,
      sha256: certificate.fingerprint256,
    });
    certificate = certificate.issuerCertificate;
  }
  return chain;
}

export function describeLeg(socket: TLSSocket, peer: 'client' | 'origin', sni: string | undefined): TlsLeg {
  const cipher = socket.getCipher();
  return {
    version: socket.getProtocol() ?? '',
    cipher: cipher?.standardName ?? cipher?.name ?? '',
    sni: sni || null,
    alpn: socket.alpnProtocol || null,
    chain: peer === 'origin' ? chainOf(socket) : [],
  };
}
