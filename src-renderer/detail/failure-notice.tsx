import type { ReactNode } from 'react';
import { describeFailure, type Failure } from '../../src-shared/failure.ts';
import { call } from '../bridge.ts';
import { addHost, passThrough } from '../devices/add-host.ts';
import { showConnectTab } from '../devices/store.ts';
import { openSettings } from '../settings/open-settings.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';

interface FailureNoticeProps {
  failure: Failure;
  host: string | undefined;
  sessionId: number;
}

async function showHowToTrust(sessionId: number): Promise<void> {
  const session = await call('session.get', { id: sessionId });
  showConnectTab(session?.clientName === 'local' ? 'browser' : 'ios');
}

function wordsFor({ failure, host, sessionId }: FailureNoticeProps): { text: string; remedies?: ReactNode } {
  if (host && failure.code === 'certificate-rejected') {
    return {
      text: `The client refused Roundtrip's certificate for ${host}. It does not trust the CA, or it pins the origin's certificate.`,
      remedies: (
        <>
          <Button onClick={() => attempt(() => passThrough(host))}>Pass this host through</Button>
          <Button onClick={() => attempt(() => showHowToTrust(sessionId))}>Install the CA…</Button>
        </>
      ),
    };
  }
  const text = describeFailure(failure);
  if (!host || failure.code !== 'certificate' || failure.side !== 'origin') return { text };
  const exempt = () => addHost('unverified', host, 'is no longer verified, so anyone on the way could pose as it');
  return {
    text,
    remedies: (
      <>
        <Button onClick={() => openSettings('certificates')}>Trust its CA…</Button>
        <Button onClick={() => attempt(exempt)}>Stop verifying this host</Button>
      </>
    ),
  };
}

/** Why an exchange or a session failed, with what can be done about a certificate. */
export function FailureNotice(props: FailureNoticeProps) {
  const { text, remedies } = wordsFor(props);
  const code = (
    <Badge tone="danger" title="The failure’s code" data-code>
      {props.failure.code}
    </Badge>
  );
  return (
    <Notice tone="danger" actions={remedies ? undefined : code}>
      <p>{text}</p>
      {remedies && <div className="row detail-remedies">{remedies}</div>}
    </Notice>
  );
}
