// The start of every session: who is it, and what does it speak to the port?
import { Latch } from '../http/raw/latch.ts';
import { unread } from '../http/raw/sockets.ts';
import { asTransferError, TransferError } from '../http/raw/transfer-error.ts';
import { HANDSHAKE_RECORD, readClientHello } from '../wire/client-hello.ts';
import { clientProtocol, HTTP2_PREFACE } from '../wire/first-bytes.ts';
import { SOCKS_VERSION } from '../wire/socks5.ts';
import { answerHello } from './client-handshake.ts';
import { failureBytes, failureResponse } from './failure-response.ts';
import { serveHttp } from './http-entry.ts';
import type { LinkReader } from './link-reader.ts';
import type { Device } from './policy.ts';
import { HEAD_TIMEOUT_MS, type ProxySession } from './session.ts';
import { serveSocks } from './socks-entry.ts';

/** How long a client that is turned away has to say something that it can be answered in. */
const REFUSAL_MS = 1000;

export async function servePort(session: ProxySession, client: LinkReader): Promise<void> {
  const device = await admit(session, client);
  if (device === null) return turnAway(session, client);
  session.admitted(device);

  while (client.bytes.length === 0 && !client.ended) await client.more();
  if (client.bytes[0] === SOCKS_VERSION) return serveSocks(session, client);
  const protocol = await firstProtocol(client);
  const hello = protocol === 'tls' ? readClientHello(client.bytes) : 'invalid';
  if (typeof hello === 'string') {
    return serveHttp(session, client.release(), protocol === 'http2' ? protocol : 'http1', { scheme: 'http' });
  }

  // An http: target is only spoken to in HTTP/2 for a client that offers nothing else, as gRPC's do.
  const preferred = session.services.network.reverseTarget()?.protocol === 'https:' ? 'h2' : 'http/1.1';
  const alpn = [preferred, 'http/1.1', 'h2'].find((offered) => hello.alpn.includes(offered));
  try {
    const secure = await answerHello(session, client.release(), hello, session.localAddress, alpn);
    await serveHttp(session, unread(secure), alpn === 'h2' ? 'http2' : 'http1', { scheme: 'https' });
  } catch (error) {
    session.fail(asTransferError(error, 'proxy', 'TLS handshake').failure);
  }
}

async function admit(session: ProxySession, client: LinkReader): Promise<Device | null> {
  const left = new Latch();
  const answer = session.services.network.admit(session.clientAddress, left);
  if (!(answer instanceof Promise)) return answer;
  session.recording.setState('new', 'approval');
  client.onChange = () => {
    if (client.ended) left.fire(new Error('the client left'));
  };
  const device = await Promise.race([answer, new Promise<null>((resolve) => left.listen(() => resolve(null)))]);
  if (left.fired) session.endsBy('client', 'left before the device was allowed');
  return device;
}

async function turnAway(session: ProxySession, client: LinkReader): Promise<void> {
  const cause = `the device at ${session.clientAddress} is not allowed to use this proxy`;
  const { failure } = new TransferError('forbidden', 'proxy', 'connect', cause);
  session.fail(failure);
  if (client.bytes.length === 0 && !client.ended) await client.more(REFUSAL_MS);
  if (clientProtocol(client.bytes) === 'http1')
    client.socket.write(failureBytes(failureResponse(failure, 'GET', true)));
}

/** Waits only for what could still be TLS or HTTP/2. All else is for the HTTP/1 server to judge. */
async function firstProtocol(client: LinkReader): Promise<ReturnType<typeof clientProtocol>> {
  for (;;) {
    const { bytes } = client;
    const protocol = clientProtocol(bytes);
    const open =
      bytes[0] === HANDSHAKE_RECORD || HTTP2_PREFACE.startsWith(bytes.toString('latin1', 0, HTTP2_PREFACE.length));
    if (!open || (protocol !== 'likely' && protocol !== 'unsure')) return protocol;
    if (client.ended || !(await client.more(HEAD_TIMEOUT_MS))) return 'other';
  }
}
