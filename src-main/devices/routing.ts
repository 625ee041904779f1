import { createSecureContext, type SecureContext } from 'node:tls';
import { type ClientIdentity, identityOptions } from '../certs/certificate-files.ts';
import type { Origin } from '../http/raw/origin.ts';
import type { NetworkPolicy, Route } from '../proxy/policy.ts';
import { type HostMatcher, hostMatcher } from './host-patterns.ts';
import type { TrafficSettings } from './network-settings.ts';
import { parseReverseTarget, parseUpstreamProxy } from './setting-urls.ts';

/** The routes that share one client certificate, or none. Parsing the roots is slow, so that waits for a handshake. */
class RouteFamily {
  readonly #routes: Route[];

  constructor(proxy: URL | undefined, roots: readonly string[], identity?: ClientIdentity) {
    let context: SecureContext | undefined;
    const tls = (rejectUnauthorized: boolean): Route['tls'] => ({
      rejectUnauthorized,
      get secureContext() {
        context ??= createSecureContext({ ca: [...roots], ...(identity && identityOptions(identity)) });
        return context;
      },
    });
    const [verified, unverified] = [tls(true), tls(false)];
    this.#routes = [proxy, undefined].flatMap((via) =>
      [verified, unverified].map((each) => ({ proxy: via, tls: each })),
    );
  }

  route(direct: boolean, unverified: boolean): Route {
    return this.#routes[(direct ? 2 : 0) + (unverified ? 1 : 0)] as Route;
  }
}

/** One state of the settings, compiled for the questions that the proxy asks about every request. */
export class Routing {
  readonly reverseTarget: URL | undefined;
  readonly #included: HostMatcher;
  readonly #excluded: HostMatcher;
  readonly #passed: HostMatcher;
  readonly #bypassed: HostMatcher;
  readonly #unverified: HostMatcher;
  readonly #anonymous: RouteFamily;
  readonly #identified: ReadonlyArray<{ matches: HostMatcher; family: RouteFamily }>;

  constructor(settings: TrafficSettings, systemRoots: readonly string[]) {
    const proxy = settings.upstreamProxy === null ? undefined : parseUpstreamProxy(settings.upstreamProxy);
    const roots = [...settings.authorities.map(({ pem }) => pem), ...systemRoots];
    this.reverseTarget = settings.reverse === null ? undefined : parseReverseTarget(settings.reverse);
    this.#included = settings.include.length === 0 ? () => true : hostMatcher(settings.include);
    this.#excluded = hostMatcher(settings.exclude);
    this.#passed = hostMatcher(settings.passThrough);
    this.#bypassed = hostMatcher(settings.bypass);
    this.#unverified = hostMatcher(settings.unverified);
    this.#anonymous = new RouteFamily(proxy, roots);
    const breadth = (host: string) => (/^\.|[*/]/.test(host) ? 1000 - host.length : 0);
    this.#identified = settings.clientCertificates
      .toSorted((a, b) => breadth(a.host) - breadth(b.host))
      .map(({ host, identity }) => ({ matches: hostMatcher([host]), family: new RouteFamily(proxy, roots, identity) }));
  }

  /** `address` is where a client that resolved `host` itself asked to go. A list holds if it has either. */
  treatment(host: string, address?: string): ReturnType<NetworkPolicy['treatment']> {
    const isIn = (list: HostMatcher) => list(host) || (address !== undefined && list(address));
    if (isIn(this.#excluded) || !isIn(this.#included)) return 'ignore';
    return isIn(this.#passed) ? 'pass' : 'inspect';
  }

  /** Of several client certificates that match, an exact host wins, and then the longest pattern. */
  routeTo({ host }: Origin): Route {
    const family = this.#identified.find(({ matches }) => matches(host))?.family ?? this.#anonymous;
    return family.route(this.#bypassed(host), this.#unverified(host));
  }
}
