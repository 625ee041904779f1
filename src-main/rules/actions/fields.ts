// Actions on a message's start line, fields and trailers.

import { type Field, fieldTokens } from '../../../src-shared/field.ts';
import { fieldFromText } from '../../../src-shared/field-text.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import { allowsBody } from '../../http/message/status.ts';
import { NO_BODY } from '../../http/raw/body.ts';
import { isBodiless } from '../../wire/framing.ts';
import { ResponseHead } from '../../wire/head.ts';
import { withField, withStatus } from '../../wire/head-writer.ts';
import { statusText } from '../../wire/status-text.ts';
import { NO_BYTES } from '../../wire/syntax.ts';
import { changedStream, withContent } from '../reframing.ts';
import type { Behaviour } from '../step.ts';
import { onEitherSide } from './either-side.ts';

/** A null value removes the field. The body's bytes stay as they are, also under a framing field that now lies. */
export function editHeader(name: string, value: string | null): Behaviour {
  const bytes = value === null ? null : fieldFromText(value);
  return onEitherSide((message, { side, step }) => {
    const isAuthority = name.toLowerCase() === 'host' && message.head.get(':authority') !== undefined && bytes !== null;
    const head = withField(message.head, isAuthority ? ':authority' : name, bytes);
    if (head.text === message.head.text) return message;
    step.changed(side);
    return { head, body: message.body };
  });
}

/** A null value removes the trailer. */
export function editTrailer(name: string, value: string | null): Behaviour {
  const lowered = name.toLowerCase();
  const added: Field[] = value === null ? [] : [[name, fieldFromText(value)]];
  const trailers = (before: readonly Field[]) => [
    ...before.filter(([other]) => other.toLowerCase() !== lowered),
    ...added,
  ];
  return onEitherSide((message, { side, request, step }) => {
    const { head, body } = message;
    const canHaveTrailers = head.multiplexed ? body !== NO_BODY : head.framing === 'chunked';
    if (value === null && !canHaveTrailers) return message;
    const bodiless = head instanceof ResponseHead && isBodiless(head.status, request.head.method);
    if (bodiless || head.version === 'HTTP/1.0' || request.head.version === 'HTTP/1.0') {
      if (value !== null) step.note(`this ${side} cannot carry trailers`);
      return message;
    }
    step.changed(side);
    const changed = changedStream(message, request.head, { trailers });
    if (head.multiplexed) return changed;
    const announced = fieldTokens(head.fields, 'trailer');
    if (announced.includes(lowered) === (value !== null)) return changed;
    const names = value === null ? announced.filter((other) => other !== lowered) : [...announced, name];
    return { head: withField(changed.head, 'Trailer', names.join(', ') || null), body: changed.body };
  });
}

export function setStatus({ status, reason = statusText(status) }: ActionOf<'set-status'>): Behaviour {
  return {
    respond(response, request, step) {
      const before = response.head;
      if (before.status === status && (before.multiplexed || before.reason === reason)) return response;
      step.changed('response');
      response.upgraded?.socket.destroy();
      let head = withStatus(before, status, before.multiplexed ? '' : fieldFromText(reason));
      if (head.multiplexed) head = withField(head, ':status', String(status));
      if (request.head.method === 'HEAD' || allowsBody(status) === allowsBody(before.status)) {
        return { head, body: response.body };
      }
      if (allowsBody(status)) return withContent(withField(head, 'Content-Encoding', null), NO_BYTES);
      // The body goes no further, and the chain reads it into the capture.
      return {
        head: withField(withField(head, 'Content-Length', null), 'Transfer-Encoding', null),
        body: response.body,
      };
    },
  };
}
