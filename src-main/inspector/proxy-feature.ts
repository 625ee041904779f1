import { errorCode, messageOf } from '../../src-shared/failure.ts';
import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { ListenStatus, proxyCalls } from '../../src-shared/ipc/proxy-calls.ts';
import type { Recorder } from '../capture/recording.ts';
import { hostPort } from '../http/raw/origin.ts';
import type { NetworkPolicy, RulePolicy } from '../proxy/policy.ts';
import { ProxyServer } from '../proxy/proxy.ts';
import type { FeatureContext } from './feature.ts';

export interface ProxyFeature {
  readonly handlers: Handlers<typeof proxyCalls>;
  close(): Promise<void>;
}

const LISTEN_CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program is already using this port',
  EACCES: 'this user may not use this port',
  EADDRNOTAVAIL: 'this computer has no such address',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: 'there is no such host',
};

function listenFailure(host: string, port: number, error: unknown): ListenStatus {
  const code = errorCode(error) ?? '';
  const message = `cannot listen on ${hostPort(host, port)}: ${LISTEN_CAUSES[code] ?? messageOf(error)}`;
  return { state: 'failed', host, port, portTaken: code === 'EADDRINUSE', message };
}

export async function openProxyFeature(
  { push, call }: FeatureContext,
  recorder: Recorder,
  network: NetworkPolicy,
  rules: RulePolicy,
): Promise<ProxyFeature> {
  const proxy = new ProxyServer({ recorder, network, rules });
  let status: ListenStatus = { state: 'stopped' };
  let moving: Promise<unknown> = Promise.resolve();

  /** A failed move is answered as failed, while the status keeps the address that is still open. */
  async function listen(wanted: { host?: string | undefined; port?: number | undefined }): Promise<ListenStatus> {
    const before = status.state === 'stopped' ? { host: '127.0.0.1', port: 0 } : status;
    const { host = before.host, port = before.port } = wanted;
    const failure = await proxy.listen(host, port).catch((error) => listenFailure(host, port, error));
    const { address } = proxy;
    status = address ? { state: 'listening', host: address.address, port: address.port } : (failure ?? status);
    push('proxy.status', status);
    return failure ?? status;
  }

  return {
    handlers: {
      'proxy.status': () => status,
      'proxy.listen'(wanted) {
        const move = moving.then(() => listen(wanted));
        moving = move;
        return move;
      },
      'proxy.closeSession'({ id }) {
        const session = [...proxy.sessions].find(({ recording }) => recording.id === id);
        session?.stop('user', 'closed from its lane');
        return session !== undefined || call('replay.closeSession', { id });
      },
      'proxy.closeClient'({ address }) {
        for (const session of proxy.sessions) {
          if (session.clientAddress === address) session.stop('user', 'the device is no longer allowed');
        }
      },
      'proxy.sendMessage'({ exchangeId, to, kind, data }) {
        const relay = [...proxy.sessions].find(({ webSocket }) => webSocket?.exchangeId === exchangeId)?.webSocket;
        if (relay === undefined) throw new Error('the WebSocket has closed');
        return relay.send(to, kind, data);
      },
    },
    async close() {
      await moving;
      await proxy.close();
    },
  };
}
