import { ScrollRegion } from '../detail/scroll-region.tsx';
import { tokensIn } from '../detail/take-apart.ts';
import { TakenApart } from '../detail/taken-apart.tsx';
import type { ViewerProps } from './viewer.ts';

/** The JWTs near the start of a body, such as the answer to a sign-in. */
export function TokenViewer({ body }: ViewerProps) {
  return (
    <ScrollRegion className="scroll viewer-tokens" label="Tokens">
      <TakenApart parts={tokensIn(body.facts.start)} />
    </ScrollRegion>
  );
}
