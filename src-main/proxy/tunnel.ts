import { isIP } from 'node:net';
import type { ExchangeRecording } from '../capture/recording.ts';
import type { Hijacked, Trace } from '../http/raw/message.ts';
import { hostPort, type Origin } from '../http/raw/origin.ts';
import { alpnOf, resetSocket, rewound, unread } from '../http/raw/sockets.ts';
import { asTransferError, type TransferError } from '../http/raw/transfer-error.ts';
import { type ClientHello, readClientHello } from '../wire/client-hello.ts';
import { type RequestHead, ResponseHead } from '../wire/head.ts';
import { answerHello, certificateRejected } from './client-handshake.ts';
import { serveHttp } from './http-entry.ts';
import { LinkReader } from './link-reader.ts';
import { OriginLeg } from './origin-leg.ts';
import type { Treatment } from './policy.ts';
import type { ProxySession } from './session.ts';
import { type Sniffed, sniff } from './sniff.ts';
import type { Tap } from './splice.ts';
import { finishJoined, joinPeers, recordingTap } from './upgrade.ts';
import { DIAL_WAITS, WaitingTrace } from './waiting-trace.ts';

export const TUNNEL_OPEN = new ResponseHead('HTTP/1.1 200 Connection established\r\n\r\n');

/** Where a rule might answer, how long an origin has to say which protocol it speaks. */
const PROTOCOL_PROBE_MS = 2000;
/** A client that pins its certificate finishes the handshake, and hangs up within this time without a word. */
const PIN_CHECK_MS = 1000;

const STRICTNESS: readonly Treatment[] = ['ignore', 'pass', 'inspect'];

/** What a CONNECT or a SOCKS request opens. Its first bytes decide: TLS is intercepted, HTTP parsed, the rest passed on. */
export class Tunnel {
  readonly #session: ProxySession;
  readonly #target: Origin;
  readonly #request: RequestHead;
  #treatment: Treatment;
  #host: string;
  #encrypted = false;

  /** `request` is the CONNECT, or one that stands for a SOCKS request. It is recorded if no exchanges come of it. */
  constructor(session: ProxySession, target: Origin, request: RequestHead) {
    this.#session = session;
    this.#target = target;
    this.#request = request;
    this.#host = target.host;
    this.#treatment = session.services.network.treatment(target.host);
  }

  async serve(link: Hijacked): Promise<void> {
    const session = this.#session;
    const target = this.#target;
    // A browser opens tunnels ahead of need, and may never use them.
    session.recording.setState('idle', 'request');
    const origin = this.#leg(async (trace) =>
      unread(await session.dialer.open(target, { cancelled: session.stopped, trace })),
    );
    if (this.#treatment !== 'inspect' || session.services.rules.answers(target.host) === 'none') void origin.start();
    const client = new LinkReader(link);
    const protocol = await sniff(client, origin, session.local);
    const hello = protocol === 'tls' ? readClientHello(client.bytes) : 'invalid';
    if (typeof hello !== 'string') this.#judgeName(hello.servername?.toLowerCase());
    session.used();
    if (this.#treatment !== 'ignore') {
      session.goesTo(this.#host, target.port);
      session.recording.log(`Tunnel to ${hostPort(target.host, target.port)}`);
    }
    if (typeof hello === 'string') return this.#carry(protocol, client, origin, target, undefined);
    this.#encrypted = true;
    if (this.#treatment !== 'inspect') return this.#join(client.release(), origin, false);
    return this.#intercept(client, hello, origin);
  }

  /** In a tunnel to an address, the SNI says whose traffic this is. Of two names, the stricter treatment holds. */
  #judgeName(servername: string | undefined): void {
    if (servername === undefined || servername === this.#host) return;
    const { network } = this.#session.services;
    if (isIP(this.#host) !== 0) {
      this.#treatment = network.treatment(servername, this.#host);
      this.#host = servername;
    } else {
      const both = [this.#treatment, network.treatment(servername)];
      this.#treatment = STRICTNESS.find((treatment) => both.includes(treatment)) ?? this.#treatment;
    }
  }

  #leg(open: (trace: Pick<Trace, 'mark'>) => Promise<Hijacked>): OriginLeg {
    const session = this.#session;
    const leg = new OriginLeg(async (trace) => {
      const link = await open(trace);
      session.own(link.socket);
      return link;
    });
    leg.follow({
      mark(moment) {
        const wait = DIAL_WAITS[moment];
        session.recording.setState(wait === undefined ? 'idle' : 'active', wait ?? 'request');
      },
    });
    return leg;
  }

  async #intercept(client: LinkReader, hello: ClientHello, carrier: OriginLeg): Promise<void> {
    const session = this.#session;
    const target: Origin = { ...this.#target, scheme: 'https' };
    const offer = { alpn: hello.alpn, servername: hello.servername ?? '' };
    const origin = this.#leg(async (trace) => {
      const link = await carrier.take(trace);
      return unread(await session.dialer.secure(rewound(link), target, offer, { cancelled: session.stopped, trace }));
    });
    const alpn = await this.#chooseProtocol(client, hello, origin);
    // From here on the origin may only be offered what the client can be served with.
    if (!origin.started) offer.alpn = alpn === undefined ? [] : [alpn];

    let secure: LinkReader;
    try {
      secure = new LinkReader(unread(await answerHello(session, client.release(), hello, target.host, alpn)));
    } catch (error) {
      return this.#fail(asTransferError(error, 'proxy', 'TLS handshake'));
    }
    const answeredAt = performance.now();
    const protocol = await sniff(secure, origin, session.local);
    if (secure.ended && secure.bytes.length === 0) {
      if (performance.now() - answeredAt < PIN_CHECK_MS && !session.stopped.fired) {
        this.#fail(certificateRejected('the client hung up right after the handshake'));
      }
      return;
    }
    const chosen = origin.reader?.socket;
    const mismatch = protocol === 'http1' && (chosen ? alpnOf(chosen) === 'h2' : offer.alpn.includes('h2'));
    return this.#carry(protocol, secure, origin, target, offer.servername, mismatch && origin.error === undefined);
  }

  /** The protocol that the origin chose. Without its word, HTTP/1.1 for a 502, and the client's best for a rule's answer. */
  async #chooseProtocol(client: LinkReader, hello: ClientHello, origin: OriginLeg): Promise<string | undefined> {
    const answers = this.#session.services.rules.answers(this.#host);
    if (answers === 'none' || (answers === 'some' && hello.alpn.length > 1)) {
      origin.onChange = () => client.onChange?.();
      void origin.start();
      while (origin.reader === undefined && origin.error === undefined && !client.ended) {
        if (!(await client.more(answers === 'some' ? PROTOCOL_PROBE_MS : undefined))) break;
      }
    }
    if (origin.reader !== undefined) return alpnOf(origin.reader.socket);
    const preferred = answers === 'none' ? ['http/1.1'] : ['h2', 'http/1.1'];
    return preferred.find((protocol) => hello.alpn.includes(protocol)) ?? hello.alpn[0];
  }

  /** With `redial`, the leg may speak another protocol than the client, and is left for a new connection. */
  async #carry(
    protocol: Sniffed,
    client: LinkReader,
    leg: OriginLeg,
    origin: Origin,
    servername: string | undefined,
    redial = false,
  ): Promise<void> {
    if (protocol === 'other' || protocol === 'tls') {
      // A client that opened a tunnel in case it would need one has done nothing worth a row.
      if (client.ended && client.bytes.length === 0 && !leg.reader?.bytes.length) this.#treatment = 'ignore';
      return this.#join(client.release(), leg, true);
    }
    this.#session.transport.bind(
      { origin, servername, leg: leg.started && !redial ? leg : undefined },
      protocol === 'http2',
    );
    return serveHttp(this.#session, client.release(), protocol, { tunnel: origin, name: this.#host });
  }

  async #join(client: Hijacked, leg: OriginLeg, keepBytes: boolean): Promise<void> {
    const session = this.#session;
    const exchange = this.#begin();
    session.recording.update({ protocol: this.#encrypted ? 'TLS' : 'TCP' });
    let origin: Hijacked;
    try {
      origin = await leg.take(new WaitingTrace(exchange));
    } catch (error) {
      resetSocket(client.socket);
      return this.#fail(asTransferError(error, 'origin', 'connect'), exchange);
    }
    const sent = { client: 0, origin: 0 };
    const count: Tap = (from, bytes, send) => {
      sent[from] += bytes.length;
      send(bytes);
      return undefined;
    };
    exchange.note(
      keepBytes ? 'This is not HTTP. Its bytes were passed on, and are the bodies.' : 'TLS was passed through.',
    );
    const ending = await joinPeers(session, client, origin, keepBytes ? recordingTap(exchange) : count);
    if (!keepBytes) exchange.note(`The client sent ${sent.client} bytes, and the origin ${sent.origin}.`);
    finishJoined(exchange, ending);
  }

  #begin(): ExchangeRecording {
    const session = this.#session;
    if (this.#treatment === 'ignore') return session.unrecorded;
    const url = `${this.#encrypted ? 'https' : 'tcp'}://${hostPort(this.#host, this.#target.port)}`;
    const exchange = session.recording.beginExchange(this.#request, url, this.#host);
    exchange.end('request');
    exchange.head('response', TUNNEL_OPEN);
    exchange.end('response');
    if (session.source === 'socks5')
      exchange.note('The tunnel was opened by SOCKS5; these heads stand for its messages.');
    return exchange;
  }

  #fail({ failure }: TransferError, exchange = this.#begin()): void {
    exchange.finish(failure);
    if (this.#treatment === 'ignore') this.#session.endsBy('proxy', 'the origin could not be reached');
    else this.#session.fail(failure);
  }
}
