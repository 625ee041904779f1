import type { Hop } from '../../src-shared/ipc/replay-calls.ts';
import { Badge, statusTone } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Facts } from '../ui/facts.tsx';

export function RedirectChain({ hops, onChoose }: { hops: readonly Hop[]; onChoose(index: number): void }) {
  return (
    <ol className="replay-chain scroll" aria-label="Redirect chain">
      {hops.map((hop, index) => (
        <li key={index}>
          <div className="row">
            <Badge tone={statusTone(hop.status)}>{hop.status ?? '…'}</Badge>
            <span className="grow truncate mono">
              {hop.method} {hop.url}
            </span>
            <Button variant="quiet" aria-label={`Show response ${index + 1}`} onClick={() => onChoose(index)}>
              Show response
            </Button>
          </div>
          <Facts
            facts={{
              'Cookie sent': hop.cookie !== null && <code>{hop.cookie}</code>,
              Location: hop.location !== null && <code>{hop.location}</code>,
              'Set-Cookie': hop.setCookies.length > 0 && <pre>{hop.setCookies.join('\n')}</pre>,
            }}
          />
        </li>
      ))}
    </ol>
  );
}
