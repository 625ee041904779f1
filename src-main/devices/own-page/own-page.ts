// All that the port itself serves. It is given the CA's certificate alone, so it has no key or capture to give away.

import type { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import type { Field } from '../../../src-shared/field.ts';
import { bodyOf, NO_BODY } from '../../http/raw/body.ts';
import type { RawRequest, RawResponse, RawRoundTripper } from '../../http/raw/message.ts';
import { authorityOf, type Origin, parseAuthority, splitUrl } from '../../http/raw/origin.ts';
import { plainPiece } from '../../wire/body-piece.ts';
import { buildResponseHead } from '../../wire/head-writer.ts';
import { statusText } from '../../wire/status-text.ts';
import { appleProfile } from './apple-profile.ts';
import { BROWSER_PAGE, SETUP_PAGE_POLICY, setupPage } from './setup-page.ts';

interface Answer {
  readonly status?: number;
  readonly type?: string;
  readonly content: string | Buffer;
  readonly fields?: readonly Field[];
}

function download(name: string, type: string, content: string | Buffer): Answer {
  return { type, content, fields: [['Content-Disposition', `attachment; filename="${name}"`]] };
}

function answerFor(path: string, certificate: X509Certificate, site: Origin, userAgent: string): Answer {
  switch (path) {
    case '/':
    case '/setup':
    case '/setup/':
      return {
        type: 'text/html; charset=utf-8',
        content: setupPage(certificate, site, userAgent),
        fields: [['Content-Security-Policy', SETUP_PAGE_POLICY]],
      };
    case '/setup/browser':
      return {
        type: 'text/html; charset=utf-8',
        content: BROWSER_PAGE,
        fields: [['Content-Security-Policy', SETUP_PAGE_POLICY]],
      };
    case '/setup/ca.pem':
      return download('roundtrip-ca.pem', 'application/x-pem-file', certificate.toString());
    case '/setup/ca.crt':
      return download('roundtrip-ca.crt', 'application/x-x509-ca-cert', certificate.raw);
    case '/setup/ca.mobileconfig':
      return { type: 'application/x-apple-aspen-config', content: appleProfile(certificate) };
    case '/setup/trust':
      if (site.scheme === 'http') return { status: 400, content: 'Ask for this with https:// to check the trust.\n' };
      return {
        content: 'This client accepts certificates from the Roundtrip CA.\n',
        fields: [['Access-Control-Allow-Origin', `http://${authorityOf({ ...site, scheme: 'http' })}`]],
      };
    default:
      return {
        status: 404,
        content:
          'Roundtrip has no such page; its set-up page is at /setup.\n' +
          'To send a request through Roundtrip, use this port as a proxy, or give it a reverse target.\n',
      };
  }
}

function misdirected({ host }: Origin): Answer {
  const content =
    `This is Roundtrip, and the request for ${host} came to it as if it were that site.\n` +
    'Set this address as the proxy of the client, or give Roundtrip a reverse target (--reverse URL).\n';
  return { status: 421, content };
}

function toResponse(
  { status = 200, type = 'text/plain; charset=utf-8', content, fields = [] }: Answer,
  method: string,
) {
  const bytes = Buffer.from(content);
  const head = buildResponseHead(status, statusText(status), [
    ['Content-Type', type],
    ['Content-Length', String(bytes.length)],
    ['Cache-Control', 'no-store'],
    ['X-Content-Type-Options', 'nosniff'],
    ...fields,
  ]);
  return { head, body: method === 'HEAD' ? NO_BODY : bodyOf(plainPiece(bytes)) };
}

export function ownPage(certificate: X509Certificate, ownPort: () => Promise<number | undefined>): RawRoundTripper {
  return {
    async roundTrip({ head, origin }: RawRequest): Promise<RawResponse> {
      const absolute = splitUrl(head.target);
      const authority = absolute?.authority ?? head.get(':authority') ?? head.get('host') ?? '';
      const site = parseAuthority(origin.scheme, authority) ?? origin;
      // An address may come with another port, where a container or an SSH tunnel forwards one.
      const meant = isIP(site.host) !== 0 || site.host === 'localhost' || site.port === (await ownPort());
      if (!meant) return toResponse(misdirected(site), head.method);
      const path = (absolute?.target ?? head.target).replace(/\?.*/s, '');
      const answer = answerFor(path, certificate, site, head.get('user-agent') ?? '');
      if (head.method === 'GET' || head.method === 'HEAD' || answer.status === 404)
        return toResponse(answer, head.method);
      return toResponse(
        { status: 405, content: 'This page can only be read.\n', fields: [['Allow', 'GET, HEAD']] },
        'GET',
      );
    },
  };
}
