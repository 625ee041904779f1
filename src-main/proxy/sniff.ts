import { clientProtocol, opensWithSettings } from '../wire/first-bytes.ts';
import type { LinkReader } from './link-reader.ts';
import type { OriginLeg } from './origin-leg.ts';

/** A client that is silent this long may be waiting for its server to speak, so a dial that was put off begins. */
const SILENCE_MS = 300;
/** How long a client has to complete bytes that could go either way, and bytes that are probably ours to parse. */
const UNSURE_MS = 300;
const LIKELY_MS = 10_000;
/** How long a silent client has to show that it speaks HTTP, and so can be told why its origin failed. */
const LOCAL_GRACE_MS = 750;
const REMOTE_GRACE_MS = 5000;

export type Sniffed = 'tls' | 'http1' | 'http2' | 'other';

/** Waits for the first bytes of a tunnel, from either side, and says what it carries. */
export async function sniff(client: LinkReader, origin: OriginLeg, clientIsLocal: boolean): Promise<Sniffed> {
  origin.onChange = () => client.onChange?.();
  try {
    for (;;) {
      const protocol = clientProtocol(client.bytes);
      if (protocol !== 'likely' && protocol !== 'unsure') return protocol;
      if (client.ended) return 'other';
      const { reader } = origin;
      const spoken = reader !== undefined && reader.bytes.length > 0;
      // An origin that turns our certificate down after the handshake has failed; a plain close is passed on.
      const failed = origin.error !== undefined || Boolean(reader?.socket.errored);
      if (spoken ? !opensWithSettings(reader.bytes) : reader?.ended && !failed) return 'other';

      let patienceMs: number | undefined;
      if (protocol === 'likely') patienceMs = LIKELY_MS;
      else if (client.bytes.length > 0) patienceMs = UNSURE_MS;
      else if (!origin.started) patienceMs = SILENCE_MS;
      else if (failed || spoken) patienceMs = clientIsLocal ? LOCAL_GRACE_MS : REMOTE_GRACE_MS;
      if (await client.more(patienceMs)) continue;
      if (origin.started || client.bytes.length > 0) return 'other';
      void origin.start();
    }
  } finally {
    origin.onChange = undefined;
  }
}
