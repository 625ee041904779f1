import { isGrpc } from '../../src-shared/content.ts';
import type { Exchange, Slot } from '../../src-shared/exchange.ts';
import { fieldValue, fieldValues } from '../../src-shared/field.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { readHead } from './read-head.ts';
import { sideOf } from './slots.ts';

/** Whether this response has no body, whatever its fields say (RFC 9112 §6.3). */
function isBodiless(method: string, startLine: string): boolean {
  return method === 'HEAD' || method === 'CONNECT' || /^\S+\s+(?:1\d\d|204|304)\b/.test(startLine);
}

/** What is odd about one message, in plain words. Nothing is said of a body that may still be arriving. */
export function odditiesOf(exchange: Exchange, slot: Slot): string[] {
  const message = exchange.slots[slot];
  if (message === undefined || (!message.complete && exchange.durationMs === null)) return [];
  const side = sideOf(slot);
  const { startLine, fields } = readHead(message.head);
  if (exchange.status === 101 || (side === 'response' && isBodiless(exchange.method, startLine))) return [];
  if (message.bodyForm === 'missing') return [];

  const notes: string[] = [];
  const length = fieldValue(fields, 'content-length');
  const declared = message.bodyForm === 'plain' && /^\d+$/.test(length ?? '') ? Number(length) : undefined;
  const came = formatCount(message.wireSize, 'byte');
  if (!message.complete) {
    if (message.bodyForm === 'chunked') notes.push('The body is cut off: its last chunk never came.');
    else if (declared === undefined) notes.push(`The body is cut off after ${came}.`);
    else if (declared > message.wireSize) {
      notes.push(`The body is cut off: Content-Length says ${formatCount(declared)}, and ${came} came.`);
    }
  } else if (declared !== undefined && declared !== message.wireSize) {
    notes.push(`Content-Length says ${formatCount(declared)}, but the body has ${came}.`);
  }

  const sent = new Set(message.trailers.map(([name]) => name.toLowerCase()));
  const announced = fieldValues(fields, 'trailer').flatMap((value) => value.match(/[^\s,]+/g) ?? []);
  const unsent = announced.filter((name) => !sent.has(name.toLowerCase()));
  if (unsent.length === 1) notes.push(`The trailer ${unsent[0]} was announced and never sent.`);
  if (unsent.length > 1) notes.push(`The trailers ${unsent.join(', ')} were announced and never sent.`);

  const type = fieldValue(fields, 'content-type') ?? '';
  const hasStatus = sent.has('grpc-status') || fieldValue(fields, 'grpc-status') !== undefined;
  if (side === 'response' && isGrpc(type) && !/-web/i.test(type) && !hasStatus) {
    notes.push('The gRPC call ended with no grpc-status.');
  }
  return notes;
}
