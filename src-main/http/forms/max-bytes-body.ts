import { type Body, type BodyInit, pulledBody, toBody } from '../message/body.ts';
import { MaxBytesError } from '../message/errors.ts';

const limited = new WeakSet<Body>();

/** Whether the body has a limit of its own, which then stands in for the cap on forms. */
export function isLimited(body: Body): boolean {
  return limited.has(body);
}

/** A body that gives its first `limit` bytes, and fails with a `MaxBytesError` if there are more. */
export function limitBody(init: BodyInit, limit: number, onExceeded?: () => void): Body {
  const source = toBody(init);
  let room = Math.max(limit, 0);
  const read = async (): Promise<Buffer | null> => {
    if (room < 0) throw new MaxBytesError(limit);
    const data = await source.read();
    if (data === null) return null;
    const allowed = data.subarray(0, room);
    room -= data.length;
    if (room < 0) onExceeded?.();
    return allowed;
  };
  const body = pulledBody(read, () => source.close(), source.length);
  limited.add(body);
  return body;
}
