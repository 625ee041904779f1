// What Go refuses in a head, beyond what the raw level cannot read at all.
import { fieldValues } from '../../../src-shared/field.ts';
import type { Head, RequestHead, ResponseHead } from '../../wire/head.ts';
import { excerpt } from '../../wire/syntax.ts';
import { canonicalHeaderKey } from './header.ts';
import { declaredTrailers } from './message.ts';
import { FRAMING_FIELDS } from './outgoing-body.ts';
import { isValidHost } from './outgoing-request.ts';
import { hasBrokenEscape } from './percent-encoding.ts';
import { parseTarget } from './url.ts';

export interface Refusal {
  readonly status: 400 | 431 | 501 | 505;
  readonly cause: string;
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that are refused
const CONTROL_IN_HEAD = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]/;

const bad = (cause: string): Refusal => ({ status: 400, cause });

function codingRefusal(head: Head): Refusal | undefined {
  if (head.version === 'HTTP/1.0') return undefined;
  const codings = fieldValues(head.fields, 'transfer-encoding');
  if (codings.length === 0) return undefined;
  if (codings.length > 1 || codings[0]?.toLowerCase() !== 'chunked') {
    return { status: 501, cause: `the transfer coding ${excerpt(codings.join(', '))} is not supported` };
  }
  const trailer = declaredTrailers(head.fields).find((name) => FRAMING_FIELDS.has(canonicalHeaderKey(name)));
  return trailer === undefined ? undefined : bad(`${excerpt(trailer)} cannot be a trailer`);
}

function isTarget(method: string, target: string): boolean {
  if (target.startsWith('/') && !hasBrokenEscape(target)) return true;
  try {
    parseTarget(method, target);
    return true;
  } catch {
    return false;
  }
}

/** Why a request cannot be read. */
export function requestRefusal(head: RequestHead): Refusal | undefined {
  if (!head.multiplexed) {
    if (head.defect !== undefined) {
      return /^HTTP\/[02-9]\.\d$/.test(head.version) ? { status: 505, cause: head.defect } : bad(head.defect);
    }
    const refusal = head.framing === 'none' ? undefined : codingRefusal(head);
    if (refusal !== undefined) return refusal;
    if (head.framing === 'unknown') return bad(head.ambiguity ?? 'the length of the body is not clear');
  }
  return isTarget(head.method, head.target) ? undefined : bad(`${excerpt(head.target)} is not a request target`);
}

/** Why a server will not hand a request to a handler. */
export function serverRefusal(head: RequestHead): Refusal | undefined {
  // The HTTP/2 preface in the clear and the like have no Host, but are better refused for their version.
  if (head.version === 'HTTP/2' && head.get(':method') === undefined) return bad('"HTTP/2" is not a valid version');
  const refusal = requestRefusal(head);
  if (refusal !== undefined || head.multiplexed) return refusal;
  let host: string | undefined;
  for (const [name, value] of head.fields) {
    if (name.length !== 4 || name.toLowerCase() !== 'host') continue;
    if (host !== undefined) return bad('there is more than one Host field');
    host = value;
  }
  if (host === undefined && head.version !== 'HTTP/1.0' && head.method !== 'CONNECT') {
    return bad('the Host field is missing');
  }
  if (host !== undefined && !isValidHost(host)) return bad(`${excerpt(host)} is not a valid host`);
  return CONTROL_IN_HEAD.test(head.text) ? bad('a field value holds a control character') : undefined;
}

const STATUS_LINE = /^HTTP\/\d\.\d +\d{3}(?:[ \n]|\r\n)/;

/** Why a response cannot be read. The raw level takes whatever a browser would; Go's client is stricter. */
export function responseFault(head: ResponseHead): string | undefined {
  if (head.multiplexed) return undefined;
  if (!STATUS_LINE.test(head.text)) return `${excerpt(head.startLine)} is not a status line`;
  const fault = head.oddities().find((oddity) => /is not a field$|starts with a blank$/.test(oddity));
  if (fault !== undefined) return fault;
  if (head.framing === 'length' && head.ambiguity === undefined) return undefined;
  return codingRefusal(head)?.cause ?? (head.framing === 'chunked' ? undefined : head.ambiguity);
}
