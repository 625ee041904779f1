import { hostPort, parseAuthority } from '../http/raw/origin.ts';
import { TransferError } from '../http/raw/transfer-error.ts';
import { buildRequestHead } from '../wire/head-writer.ts';
import * as socks from '../wire/socks5.ts';
import { excerpt, WireError } from '../wire/syntax.ts';
import type { LinkReader } from './link-reader.ts';
import { HEAD_TIMEOUT_MS, type ProxySession } from './session.ts';
import { Tunnel } from './tunnel.ts';

async function next<M extends socks.SocksMessage>(client: LinkReader, read: (bytes: Buffer) => M | undefined) {
  for (;;) {
    const message = read(client.bytes);
    if (message !== undefined) {
      client.consume(message.length);
      return message;
    }
    if (client.ended || !(await client.more(HEAD_TIMEOUT_MS))) throw new WireError('SOCKS: the request did not end');
  }
}

async function negotiate(client: LinkReader) {
  const { socket } = client;
  const { methods } = await next(client, socks.readGreeting);
  // Devices are allowed by address, so any user name and password will do for a client that insists on sending them.
  const method = [socks.METHOD.none, socks.METHOD.password].find((offered) => methods.includes(offered));
  socket.write(socks.methodChoice(method ?? socks.METHOD.unacceptable));
  if (method === undefined)
    throw new WireError('SOCKS: the client offers no method of authentication that is supported');
  if (method === socks.METHOD.password) {
    await next(client, socks.readCredentials);
    socket.write(socks.CREDENTIALS_ACCEPTED);
  }
  const { command, authority } = await next(client, socks.readRequest);
  const refusal = (code: number, cause: string) => {
    socket.write(socks.reply(code));
    return new WireError(`SOCKS: ${cause}`);
  };
  if (command !== socks.CONNECT_COMMAND) throw refusal(socks.REPLY.commandNotSupported, 'only CONNECT is supported');
  if (authority === undefined) throw refusal(socks.REPLY.addressNotSupported, 'the address type is unknown');
  const target = parseAuthority('http', authority);
  if (target === undefined) throw refusal(socks.REPLY.failure, `${excerpt(authority)} is not a host and port`);
  return target;
}

/** Like a CONNECT, a SOCKS request is granted at once and dialled alongside. */
export async function serveSocks(session: ProxySession, client: LinkReader): Promise<void> {
  session.cameBy('socks5');
  try {
    const target = await negotiate(client);
    const refusal = session.refusalOf(target);
    client.socket.write(socks.reply(refusal === undefined ? socks.REPLY.succeeded : socks.REPLY.forbidden));
    if (refusal !== undefined) return session.fail(refusal.failure);
    const request = buildRequestHead('CONNECT', hostPort(target.host, target.port), []);
    await new Tunnel(session, target, request).serve(client.release());
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    session.fail(new TransferError('malformed', 'client', 'request head', error.message).failure);
  }
}
