// Actions that switch a browser's caching and its same-origin checks off.
import { fieldValues } from '../../../src-shared/field.ts';
import { NO_BODY } from '../../http/raw/body.ts';
import type { RequestHead, ResponseHead } from '../../wire/head.ts';
import { buildResponseHead, withField } from '../../wire/head-writer.ts';
import { isToken } from '../../wire/syntax.ts';
import type { Behaviour } from '../step.ts';

function withFields<H extends RequestHead | ResponseHead>(
  head: H,
  fields: Record<string, string | null | undefined>,
): H {
  return Object.entries(fields).reduce((edited, [name, value]) => withField(edited, name, value ?? null), head);
}

export const NO_CACHE: Behaviour = {
  async wrap(request, next, step) {
    step.changed('request');
    // On other methods a condition guards a write, and is no business of a cache.
    const reads = request.head.method === 'GET' || request.head.method === 'HEAD';
    const conditions = reads ? { 'If-None-Match': null, 'If-Modified-Since': null } : {};
    const head = withFields(request.head, { ...conditions, 'Cache-Control': 'no-cache', Pragma: 'no-cache' });
    const response = await next.roundTrip({ ...request, head });
    step.changed('response');
    const fields = { 'Cache-Control': 'no-store', ETag: null, 'Last-Modified': null, Expires: null };
    return { ...response, head: withFields(response.head, fields) };
  },
};

export const ALLOW_CORS: Behaviour = {
  async wrap(request, next, step) {
    const asked = request.head;
    // With credentials a browser takes no wildcard, so everything is named.
    const page = asked.get('origin');
    const allowed = { 'Access-Control-Allow-Origin': page ?? '*', 'Access-Control-Allow-Credentials': page && 'true' };
    const method = asked.get('access-control-request-method');
    if (asked.method === 'OPTIONS' && method !== undefined) {
      step.changed('response');
      const head = withFields(buildResponseHead(204, 'No Content', []), {
        ...allowed,
        'Access-Control-Allow-Methods': method,
        'Access-Control-Allow-Headers': asked.get('access-control-request-headers'),
        'Access-Control-Allow-Private-Network': asked.get('access-control-request-private-network'),
        'Access-Control-Max-Age': '0',
      });
      request.body.cancel();
      return { head, body: NO_BODY };
    }
    const response = await next.roundTrip(request);
    step.changed('response');
    const names = new Set(response.head.fields.map(([name]) => name).filter(isToken));
    const vary = [...fieldValues(response.head.fields, 'vary'), 'Origin'].join(', ');
    const exposed = { 'Access-Control-Expose-Headers': [...names].join(', ') || null, Vary: vary };
    return { ...response, head: withFields(response.head, { ...allowed, ...exposed }) };
  },
};
