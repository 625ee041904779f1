import { useMemo } from 'react';
import type { Exchange, Slot, StoredMessage } from '../../src-shared/exchange.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { readHead } from '../detail/read-head.ts';
import { hexDump } from '../viewers/hex-dump.ts';
import { useBody, useBodyCall } from '../viewers/use-body.ts';
import { viewersFor } from '../viewers/viewers.ts';

const COMPARED_TEXT_BYTES = 512 * 1024;
const COMPARED_BINARY_BYTES = 16 * 1024;

/** A message as text to compare, part by part. */
export interface Transcript {
  readonly startLine: string;
  readonly fields: string;
  readonly body: string;
  /** Stands for all of the decoded body, also where `body` is cut short or laid out. */
  readonly digest: string | undefined;
  readonly trailers: string;
}

const NO_MESSAGE: Transcript = { startLine: '(no response)', fields: '', body: '', digest: '', trailers: '' };

function headParts({ head, trailers }: StoredMessage) {
  const lines = (fields: StoredMessage['trailers']) => fields.map((field) => fieldText(field.join(': '))).join('\n');
  const { startLine, fields } = readHead(head);
  return { startLine: fieldText(startLine), fields: lines(fields), trailers: lines(trailers) };
}

/** Undefined while the body is being fetched. The body is in the form of its best viewer, so JSON differs by line. */
export function useTranscript(exchange: Exchange, slot: Slot): Transcript | undefined {
  const message = exchange.slots[slot];
  const hasBody = message !== undefined && message.wireSize > 0;
  const { body, error } = useBody(hasBody ? { kind: 'body', exchangeId: exchange.id, slot } : null);
  const form = (body && viewersFor(body.facts).find((viewer) => viewer.form)?.form) ?? 'bytes';
  const length = form === 'bytes' ? COMPARED_BINARY_BYTES : COMPARED_TEXT_BYTES;
  const range = useBodyCall('content.read', body ? { body: body.id, form, start: 0, length } : null);
  const digest = useBodyCall('content.digest', body?.facts.ended ? { body: body.id } : null).value;
  const text = useMemo(() => {
    if (range.value === undefined) return undefined;
    const { bytes, size } = range.value;
    const shown = form === 'bytes' ? hexDump(bytes, 0, 16).text : new TextDecoder().decode(bytes);
    return size > length ? `${shown}\n(only the first ${formatSize(length)} of ${formatSize(size)} is shown)` : shown;
  }, [range.value, form, length]);

  if (message === undefined) return NO_MESSAGE;
  const parts = headParts(message);
  if (message.bodyForm === 'missing') return { ...parts, body: '(the body was not recorded)', digest: undefined };
  if (!hasBody) return { ...parts, body: '', digest: '' };
  const fault = error ?? range.error;
  if (fault !== undefined) return { ...parts, body: `(the body cannot be read: ${fault})`, digest: undefined };
  return text === undefined ? undefined : { ...parts, body: text, digest };
}

const ABSOLUTE_TARGET = /^(\S+ )https?:\/\/[^/? ]*\/?/i;

/**
 * Where only one of two requests was addressed to the proxy, as an original is and its replay is not, gives both as the
 * origin got them. Otherwise undefined.
 */
export function asForwarded(...pair: [Transcript, Transcript]): Transcript[] | undefined {
  if (pair.filter(({ startLine }) => ABSOLUTE_TARGET.test(startLine)).length !== 1) return undefined;
  const forwarded = (line: string) => !/^proxy-(?:connection|authorization):/i.test(line);
  return pair.map((one) =>
    ABSOLUTE_TARGET.test(one.startLine)
      ? {
          ...one,
          startLine: one.startLine.replace(ABSOLUTE_TARGET, '$1/'),
          fields: one.fields.split('\n').filter(forwarded).join('\n'),
        }
      : one,
  );
}

export function transcriptText({ startLine, fields, body, trailers }: Transcript): string {
  const head = fields === '' ? startLine : `${startLine}\n${fields}`;
  return `${[head, body, trailers && `(trailers)\n${trailers}`].filter(Boolean).join('\n\n')}\n`;
}

/** Which parts differ, as a sentence. */
export function verdictOf(left: Transcript, right: Transcript): string {
  const known = left.digest !== undefined && right.digest !== undefined;
  const differing = [
    left.startLine !== right.startLine && 'start line',
    left.fields !== right.fields && 'fields',
    (known ? left.digest !== right.digest : left.body !== right.body) && 'body',
    left.trailers !== right.trailers && 'trailers',
  ].filter((part) => part !== false);
  if (differing.length === 0) return known ? 'Identical' : 'No difference in what is shown';
  const unseen = differing.includes('body') && left.body === right.body ? ' (not in what is shown of it)' : '';
  return `Different: ${differing.join(', ').replace('body', `body${unseen}`)}`;
}
