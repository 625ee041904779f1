import type { Session, TlsLeg } from '../../src-shared/session.ts';
import { Facts } from '../ui/facts.tsx';
import { Fingerprint } from '../ui/fingerprint.tsx';

function Leg({ title, leg }: { title: string; leg: TlsLeg | null }) {
  return (
    <section aria-label={title}>
      <h3 className="caption session-heading">{title}</h3>
      {leg ? (
        <Facts facts={{ Version: leg.version, Cipher: leg.cipher, SNI: leg.sni ?? 'none', ALPN: leg.alpn ?? 'none' }} />
      ) : (
        <p className="muted">No TLS handshake was completed on this leg.</p>
      )}
    </section>
  );
}

/** Both legs of an intercepted connection, and the certificates that the origin showed. */
export function SessionTls({ session: { clientTls, originTls } }: { session: Session }) {
  return (
    <>
      <Leg title="Client to Roundtrip" leg={clientTls} />
      <Leg title="Roundtrip to origin" leg={originTls} />
      {originTls?.chain.map((certificate, index) => (
        <div key={certificate.sha256}>
          <h3 className="caption session-heading">{index === 0 ? "The origin's certificate" : 'Issued by'}</h3>
          <Facts
            facts={{
              Subject: certificate.subject,
              Names: certificate.altNames || null,
              Issuer: certificate.issuer,
              Valid: `${certificate.validFrom} to ${certificate.validTo}`,
              'SHA-256': <Fingerprint digest={certificate.sha256} />,
            }}
          />
        </div>
      ))}
    </>
  );
}
