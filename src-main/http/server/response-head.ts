// Decides a response's framing and the fields that the server adds to a handler's own.
import type { Field } from '../../../src-shared/field.ts';
import { type RequestHead, ResponseHead } from '../../wire/head.ts';
import { type Header, hasMember, wireFields } from '../message/header.ts';
import type { BodyForm } from '../message/outgoing-body.ts';
import { detectContentType } from '../message/sniff.ts';
import { allowsBody, reasonPhrase } from '../message/status.ts';
import { currentDate } from '../message/time.ts';

export interface HeadFacts {
  readonly request: RequestHead;
  readonly status: number;
  /** The handler's fields as they were when it fixed the status. This copy is changed. */
  readonly header: Header | undefined;
  /** The `Content-Length` that the handler set, or -1. */
  readonly declaredLength: number;
  /** The start of the body. */
  readonly first: Buffer;
  /** Whether `first` is all of it. */
  readonly whole: boolean;
  readonly hasTrailers: boolean;
  /** Whether the server has its own reason to close the connection afterwards. */
  readonly closing: boolean;
}

export interface PlannedHead {
  readonly head: ResponseHead;
  readonly form: BodyForm;
  readonly close: boolean;
}

const MAX_RECENT_HEADS = 64;
const MAX_RECENT_BYTES = 1024;
const recentHeads = new Map<string, ResponseHead>();

/**
 * The fields must be safe already, as those of `wireFields` are. A busy server sends the same few heads until the date
 * changes, so recent ones are kept, and not encoded and parsed again.
 */
export function responseHead(request: RequestHead, status: number, fields: readonly Field[]): ResponseHead {
  let text = `${request.version === 'HTTP/1.0' ? 'HTTP/1.0' : 'HTTP/1.1'} ${status} ${reasonPhrase(status)}\r\n`;
  for (const [name, value] of fields) text += `${name}: ${value}\r\n`;
  text += '\r\n';
  if (text.length > MAX_RECENT_BYTES) return new ResponseHead(text);
  let head = recentHeads.get(text);
  if (head === undefined) {
    if (recentHeads.size === MAX_RECENT_HEADS) recentHeads.clear();
    head = new ResponseHead(text);
    recentHeads.set(text, head);
  }
  return head;
}

export function planHead(facts: HeadFacts): PlannedHead {
  const { request, status, header, first } = facts;
  const http10 = request.version === 'HTTP/1.0';
  const isHead = request.method === 'HEAD';
  const hasBody = allowsBody(status);
  const coding = request.multiplexed ? undefined : header?.get('Transfer-Encoding');
  const added: Field[] = [];

  if (!header?.has('Date')) added.push(['Date', currentDate()]);

  let sized = facts.declaredLength >= 0 && (coding === undefined || coding === 'identity');
  if (!hasBody || (!sized && header?.get('Content-Length') !== undefined)) header?.delete('Content-Length');
  // Only chunks can carry HTTP/1 trailers, and a HEAD handler that wrote nothing says nothing of the length.
  const measurable = facts.whole && hasBody && coding === undefined && (!facts.hasTrailers || request.multiplexed);
  if (measurable && !header?.has('Content-Length') && (!isHead || first.length > 0)) {
    added.push(['Content-Length', String(first.length)]);
    sized = true;
  }

  if (status === 304) header?.delete('Content-Type');
  if (first.length > 0 && coding === undefined && !header?.has('Content-Type') && !header?.get('Content-Encoding')) {
    added.push(['Content-Type', detectContentType(first)]);
  }

  const open = hasBody && !isHead && !sized && !request.multiplexed;
  const chunked = open && !http10 && coding !== 'identity';
  const saysClose = header !== undefined && hasMember(header.values('Connection'), 'close');
  const close = facts.closing || !request.keepAlive || saysClose || (open && !chunked);
  if (close && !saysClose && status !== 101) {
    header?.delete('Connection');
    if (!http10) added.push(['Connection', 'close']);
  } else if (!close && http10 && !header?.has('Connection')) added.push(['Connection', 'keep-alive']);

  if (!chunked || coding === 'chunked') header?.delete('Transfer-Encoding');
  if (chunked) added.push(['Transfer-Encoding', 'chunked']);

  return {
    head: responseHead(request, status, header === undefined ? added : wireFields(header).concat(added)),
    form: request.multiplexed ? 'stream' : chunked ? 'chunked' : 'plain',
    close,
  };
}
