import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import { asHttp1Request } from '../../http/raw/http1-translation.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { withAuthority, withPathPrefix } from '../../proxy/forwarded-head.ts';
import { type Behaviour, ruleError } from '../step.ts';

export function sendTo({ url: written, keepHost }: ActionOf<'send-to'>): Behaviour {
  const target = new URL(written);
  const origin = splitUrl(target.href)?.origin;
  return {
    async wrap(request, next, step) {
      if (origin === undefined) throw ruleError(step, 'other', `${written} names no host and port`);
      step.changed('request');
      const moved = withPathPrefix(request.head, target);
      const head = keepHost ? moved : withAuthority(moved, target.host);
      const url = target.origin + head.target;
      request.exchange.note(`${step.rule}: sent to ${url}`);
      const sent = { ...request, head, origin, url };
      // Without TLS there is no asking whether an origin speaks HTTP/2, and only gRPC's can be counted on to.
      const needsHttp1 = head.multiplexed && origin.scheme === 'http' && request.origin.scheme === 'https';
      return next.roundTrip(
        needsHttp1 && !/^application\/grpc(?!-web)/.test(head.get('content-type') ?? '') ? asHttp1Request(sent) : sent,
      );
    },
  };
}
