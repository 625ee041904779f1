/** A certificate's digest, given as hex with colons. */
export function Fingerprint({ digest }: { digest: string }) {
  return <code className="fingerprint">{digest.replaceAll(':', ' ')}</code>;
}
