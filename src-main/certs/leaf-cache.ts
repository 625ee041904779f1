import { isIPv6 } from 'node:net';
import { createSecureContext, type SecureContext } from 'node:tls';
import { domainToASCII } from 'node:url';
import { type Authority, privateKeyPem } from './authority.ts';
import type { LeafSigner } from './signing.ts';

const MAX_LEAVES = 1000;
const RENEW_AFTER_MS = 7 * 86_400_000;
/** If the clock is set back further than this, a leaf might not have begun yet. */
const CLOCK_SLACK_MS = 86_400_000;
const NAME = /^[\w.~*-]{1,253}$/;

interface Leaf {
  readonly madeAt: number;
  readonly context: Promise<SecureContext>;
}

/** A host as a certificate names it: in ASCII and lower case, with no final dot and no IPv6 zone. */
function certifiedName(host: string): string {
  const address = host.replace(/%.*/, '');
  // The URL parser writes an embedded IPv4 address in hexadecimal, the one form that the library encodes rightly.
  if (isIPv6(address)) return new URL(`http://[${address}]`).hostname.slice(1, -1);
  const name = (NAME.test(host) ? host.toLowerCase() : domainToASCII(host)).replace(/\.$/, '');
  if (!NAME.test(name)) throw new Error(`no certificate can name ${JSON.stringify(host.slice(0, 80))}`);
  return name;
}

/** The server certificates of the hosts that were asked for most recently. */
export class LeafCache {
  readonly #authority: Authority;
  readonly #keyPem: string;
  readonly #capacity: number;
  /** In order of use, the oldest first. */
  readonly #leaves = new Map<string, Leaf>();
  #signer: Promise<LeafSigner> | undefined;

  constructor(authority: Authority, capacity = MAX_LEAVES) {
    this.#authority = authority;
    this.#keyPem = privateKeyPem(authority.leafKey);
    this.#capacity = capacity;
  }

  contextFor(host: string): Promise<SecureContext> {
    const now = Date.now();
    let leaf = this.#leaves.get(host);
    if (leaf === undefined || now - leaf.madeAt > RENEW_AFTER_MS || leaf.madeAt - now > CLOCK_SLACK_MS) {
      leaf = { madeAt: now, context: this.#make(host, now) };
      leaf.context.catch(() => this.#leaves.delete(host));
    }
    this.#leaves.delete(host);
    this.#leaves.set(host, leaf);
    if (this.#leaves.size > this.#capacity) {
      const [oldest = ''] = this.#leaves.keys();
      this.#leaves.delete(oldest);
    }
    return leaf.context;
  }

  async #make(host: string, now: number): Promise<SecureContext> {
    const name = certifiedName(host);
    const { certificate, key, leafKey } = this.#authority;
    this.#signer ??= import('./signing.ts').then(({ leafSigner }) => leafSigner(certificate.toString(), key, leafKey));
    const sign = await this.#signer;
    // A server verifies nobody, and with no `ca` at all Node would load its root certificates for it.
    return createSecureContext({ cert: await sign(name, now), key: this.#keyPem, ca: [] });
  }
}
