// What the window is told about a body. It never gets one whole: it opens it, and asks for ranges.
import type { Field } from './field.ts';
import { parseMediaType } from './media-type.ts';

/**
 * The ways in which a body can be read. `stored` still has its content codings, and `bytes` is the content. The others
 * are UTF-8: the content as text, and that text laid out for reading.
 */
export const FORMS = ['stored', 'bytes', 'text', 'json', 'markup', 'graphql', 'protobuf'] as const;

export type Form = (typeof FORMS)[number];

/** The forms `markup`, `graphql` and `protobuf` need a whole body, of at most this size. */
export const MAX_LAID_OUT_BYTES = 16 * 1024 ** 2;

/** The ways in which a body can be split into entries. */
export const SPLITS = ['events', 'lines', 'grpc', 'parts'] as const;

export type Split = (typeof SPLITS)[number];

export interface Charset {
  /** As the Encoding Standard names it, such as `utf-8`, `gbk` or `windows-1252`. */
  readonly name: string;
  readonly source: 'byte-order mark' | 'Content-Type' | '<meta>' | 'XML declaration' | 'guess';
}

export interface Extent {
  /** Bytes so far. */
  readonly size: number;
  /** No more will come. */
  readonly ended: boolean;
  /** What went wrong in decoding it, as sentences. */
  readonly notes: readonly string[];
}

export interface BodyFacts extends Extent {
  readonly storedSize: number;
  readonly codings: readonly string[];
  readonly contentType: string;
  /** Null for binary data. */
  readonly charset: Charset | null;
  /** How it starts: its text, or the Latin-1 view of binary data. */
  readonly start: string;
  /** Whether it reads as a protobuf message. Null if that was not tried: it is plain text, large or still arriving. */
  readonly protobuf: boolean | null;
  /** The message type that it is decoded as, if the user's .proto files have one for it. */
  readonly messageType: string | null;
  /** A name to save it under. */
  readonly fileName: string;
}

export interface BodyRange extends Extent {
  readonly bytes: Uint8Array;
}

export type Span = readonly [start: number, end: number];

export interface Found {
  readonly matches: readonly Span[];
  /** Where to go on from. Null when all that has arrived has been searched. */
  readonly next: number | null;
  readonly size: number;
}

export interface FoundMessages {
  readonly positions: readonly number[];
  /** The first message that has not been looked at. */
  readonly next: number;
}

export interface JsonMember {
  /** Null in an array. */
  readonly name: string | null;
  readonly kind: 'object' | 'array' | 'string' | 'number' | 'literal';
  /** How its JSON text starts. */
  readonly preview: string;
  /** Where it lies in the form `text`. */
  readonly span: Span;
  /** How many members an object or array has. */
  readonly count: number;
}

export interface JsonMembers {
  readonly members: readonly JsonMember[];
  /** Where the next members start, if there are more. */
  readonly next: number | null;
  /** Why the rest cannot be read. */
  readonly fault: string | null;
}

/** An event, a line, a gRPC message or a part of a multipart body. */
export interface EntryHead {
  readonly label: string;
  /** A part's own fields, an event's id, or gRPC-Web's trailers. */
  readonly fields: readonly Field[];
  readonly contentType: string;
  readonly note: string | null;
}

export interface Entry extends EntryHead {
  /** When its last byte arrived, in milliseconds after the exchange's start. */
  readonly atMs: number | null;
  readonly size: number;
  readonly preview: string;
}

export interface Entries extends Pick<Extent, 'ended' | 'notes'> {
  readonly count: number;
  readonly entries: readonly Entry[];
}

/** Bytes of a message that arrived together and belong to at most one chunk. */
export interface WirePiece {
  readonly kind: 'interim' | 'head' | 'body';
  readonly span: Span;
  /** The rest of `span` is chunk framing and trailers. */
  readonly data: Span;
  /** Milliseconds after the exchange's start. */
  readonly atMs: number | null;
}

export interface ProtoFiles {
  readonly files: ReadonlyArray<{ readonly path: string; readonly error: string | null }>;
  /** The full names of their message types. */
  readonly types: readonly string[];
}

/** Whether this is the type of gRPC or of gRPC-Web, in any of their forms. */
export function isGrpc(contentType: string | null | undefined): boolean {
  return /^application\/grpc(?:-web(?:-text)?)?(?:\+|$)/.test(parseMediaType(contentType).essence);
}
