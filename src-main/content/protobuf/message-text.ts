// Messages are written in protobuf's text format straight from the wire. A generated decoder would drop the fields that
// its schema lacks, reorder the rest and fill in defaults, and so show something other than what was sent.
import { isUtf8 } from 'node:buffer';
import protobuf, { type Field, type Type } from 'protobufjs';
import { readVarint, readWireFields, type WireField } from './wire-fields.ts';

const MAX_DEPTH = 64;

const VARINTS: Readonly<Record<string, (value: bigint) => unknown>> = {
  int32: (value) => BigInt.asIntN(32, value),
  int64: (value) => BigInt.asIntN(64, value),
  uint32: (value) => BigInt.asUintN(32, value),
  uint64: (value) => value,
  sint32: (value) => (value >> 1n) ^ -(value & 1n),
  sint64: (value) => (value >> 1n) ^ -(value & 1n),
  bool: (value) => value !== 0n,
};

const FIXED: Readonly<Record<string, readonly [size: number, read: (bytes: Buffer) => unknown]>> = {
  fixed32: [4, (bytes) => bytes.readUInt32LE()],
  sfixed32: [4, (bytes) => bytes.readInt32LE()],
  float: [4, (bytes) => shortestFloat(bytes.readFloatLE())],
  fixed64: [8, (bytes) => bytes.readBigUInt64LE()],
  sfixed64: [8, (bytes) => bytes.readBigInt64LE()],
  double: [8, (bytes) => bytes.readDoubleLE()],
};

/** What a schema says of one field. */
interface Declared {
  readonly name: string;
  readonly type: string;
  readonly resolvedType: Field['resolvedType'];
  /** The type of a map's keys. */
  readonly keyType?: string | undefined;
}

type Lookup = (number: number) => Declared | undefined;

function shortestFloat(value: number): number {
  return (
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((near) => Math.fround(near) === value) ?? value
  );
}

function quote(bytes: Buffer, asText: boolean): string {
  if (asText) return JSON.stringify(bytes.toString());
  const escaped = (byte: string) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return `"${bytes.toString('latin1').replace(/[^ !#-[\]-~]/g, escaped)}"`;
}

function lookupIn(type: Type | undefined): Lookup {
  return (number) => type?.fieldsById[number];
}

function varintText({ type, resolvedType }: Declared, value: bigint): string | undefined {
  if (!(resolvedType instanceof protobuf.Enum))
    return Object.hasOwn(VARINTS, type) ? `${VARINTS[type]?.(value)}` : undefined;
  const number = Number(BigInt.asIntN(32, value));
  return resolvedType.valuesById[number] ?? `${number}`;
}

/** The values of a packed field, or undefined if the bytes do not fit its type. */
function unpack(declared: Declared, bytes: Buffer): string[] | undefined {
  const values: string[] = [];
  const fixed = Object.hasOwn(FIXED, declared.type) ? FIXED[declared.type] : undefined;
  for (let at = 0; at < bytes.length; ) {
    if (fixed) {
      if (bytes.length % fixed[0] !== 0) return undefined;
      values.push(`${fixed[1](bytes.subarray(at))}`);
      at += fixed[0];
    } else {
      const varint = readVarint(bytes, at);
      const text = varint && varintText(declared, varint[0]);
      if (varint === undefined || text === undefined) return undefined;
      values.push(text);
      at = varint[1];
    }
  }
  return values;
}

/** The value of a field that is not a message, or undefined if what was sent does not fit its declaration. */
function declaredText(declared: Declared, field: WireField): string | undefined {
  if (field.kind === 'varint') return varintText(declared, field.value);
  if (field.kind === 'group') return undefined;
  if (field.kind !== 'bytes') {
    const fixed = Object.hasOwn(FIXED, declared.type) ? FIXED[declared.type] : undefined;
    return fixed?.[0] === field.value.length ? `${fixed[1](field.value)}` : undefined;
  }
  if (declared.type === 'string') return quote(field.value, isUtf8(field.value));
  if (declared.type === 'bytes') return quote(field.value, false);
  const values = unpack(declared, field.value);
  return values && `[${values.join(', ')}]`;
}

function guessedText(field: WireField): string {
  switch (field.kind) {
    case 'varint':
      return field.value < 2n ** 63n ? `${field.value}` : `${field.value}  # or ${BigInt.asIntN(64, field.value)}`;
    case 'fixed32':
      return `${field.value.readUInt32LE()}  # or ${shortestFloat(field.value.readFloatLE())} as a float`;
    case 'fixed64':
      return `${field.value.readBigUInt64LE()}  # or ${field.value.readDoubleLE()} as a double`;
    default:
      return quote(field.value, isUtf8(field.value) && !/[^\P{Cc}\t\r\n]/u.test(field.value.toString()));
  }
}

/** Short words often also read as a message, so bytes that are all printable count as a string. */
function guessedMessage(field: WireField): WireField[] | undefined {
  if (field.kind !== 'bytes' && field.kind !== 'group') return undefined;
  const printable = field.kind === 'bytes' && isUtf8(field.value) && !/\p{Cc}/u.test(field.value.toString());
  return printable ? undefined : readWireFields(field.value);
}

function innerLookup(declared: Declared): Lookup | undefined {
  const { keyType, resolvedType } = declared;
  if (keyType === undefined) return resolvedType instanceof protobuf.Type ? lookupIn(resolvedType) : undefined;
  const key = { name: 'key', type: keyType, resolvedType: null };
  const value = { name: 'value', type: declared.type, resolvedType };
  return (number) => [key, value][number - 1];
}

function* linesOf(fields: readonly WireField[], lookup: Lookup, depth: number): Generator<string> {
  const indent = '  '.repeat(depth);
  for (const field of fields) {
    const declared = lookup(field.number);
    const inner = declared && innerLookup(declared);
    const text = declared && !inner ? declaredText(declared, field) : undefined;
    if (declared && text !== undefined) {
      yield `${indent}${declared.name}: ${text}`;
      continue;
    }
    const nested = depth < MAX_DEPTH && (field.kind === 'bytes' || field.kind === 'group') ? field.value : undefined;
    const typed = nested && inner && readWireFields(nested);
    const members = typed ?? (nested && guessedMessage(field));
    if (members === undefined) yield `${indent}${field.number}: ${guessedText(field)}`;
    else {
      yield `${indent}${typed ? declared?.name : field.number} {`;
      yield* linesOf(members, (typed && inner) ?? lookupIn(undefined), depth + 1);
      yield `${indent}}`;
    }
  }
}

/** A message as lines of text, or undefined if it is not protobuf. Fields that `type` does not explain go by number. */
export function messageLines(bytes: Buffer, type: Type | undefined): Iterable<string> | undefined {
  const fields = readWireFields(bytes);
  return fields && linesOf(fields, lookupIn(type), 0);
}
