// Protobuf's wire format, as in https://protobuf.dev/programming-guides/encoding/.

export type WireField = { readonly number: number } & (
  | { readonly kind: 'varint'; readonly value: bigint }
  | { readonly kind: 'fixed64' | 'fixed32' | 'bytes' | 'group'; readonly value: Buffer }
);

interface Run {
  readonly fields: WireField[];
  /** Where the fields end, and where the tag that closes their group does. */
  readonly contentEnd: number;
  readonly end: number;
}

const MAX_FIELD_NUMBER = 2 ** 29 - 1;
const MAX_GROUP_DEPTH = 32;
const MAX_FIELDS = 1_000_000;

/** A varint and where it ends, or undefined if it is cut off or too long. */
export function readVarint(bytes: Buffer, start: number): readonly [value: bigint, end: number] | undefined {
  let value = 0n;
  for (let at = start; at < bytes.length && at < start + 10; at++) {
    const byte = bytes[at] ?? 0;
    value |= BigInt(byte & 0x7f) << BigInt(7 * (at - start));
    if (byte < 0x80) return [BigInt.asUintN(64, value), at + 1];
  }
  return undefined;
}

/** Reads up to the end of the bytes, or of the innermost of these open groups. */
function readUntil(bytes: Buffer, start: number, groups: readonly number[]): Run | undefined {
  const fields: WireField[] = [];
  let at = start;
  while (at < bytes.length) {
    if (fields.length === MAX_FIELDS) throw new Error('a message has over a million fields');
    const tag = readVarint(bytes, at);
    const number = Number((tag?.[0] ?? 0n) >> 3n);
    if (tag === undefined || number === 0 || number > MAX_FIELD_NUMBER) return undefined;
    const wireType = Number(tag[0] & 7n);
    if (wireType === 4) return number === groups.at(-1) ? { fields, contentEnd: at, end: tag[1] } : undefined;
    at = tag[1];
    if (wireType === 3) {
      const group = groups.length < MAX_GROUP_DEPTH ? readUntil(bytes, at, [...groups, number]) : undefined;
      if (group === undefined) return undefined;
      fields.push({ number, kind: 'group', value: bytes.subarray(at, group.contentEnd) });
      at = group.end;
    } else if (wireType === 1 || wireType === 5) {
      at += wireType === 1 ? 8 : 4;
      const value = bytes.subarray(tag[1], at);
      fields.push({ number, kind: wireType === 1 ? 'fixed64' : 'fixed32', value });
    } else {
      const varint = wireType < 6 ? readVarint(bytes, at) : undefined;
      if (varint === undefined) return undefined;
      at = varint[1] + (wireType === 2 ? Number(varint[0]) : 0);
      if (wireType === 0) fields.push({ number, kind: 'varint', value: varint[0] });
      else fields.push({ number, kind: 'bytes', value: bytes.subarray(varint[1], at) });
    }
  }
  return at === bytes.length && groups.length === 0 ? { fields, contentEnd: at, end: at } : undefined;
}

/** The fields of a message in the order in which they were sent, or undefined if these bytes are not one. */
export function readWireFields(bytes: Buffer): WireField[] | undefined {
  return readUntil(bytes, 0, [])?.fields;
}
