// What HAR has no place for, kept in `_session` and `_roundtrip`.
import { z } from 'zod';
import { MOMENTS } from '../../../src-shared/exchange.ts';
import type { FailureCode, FailurePhase, FailureSide } from '../../../src-shared/failure.ts';
import type { SessionProtocol, SessionSource } from '../../../src-shared/session.ts';

/** Goes up only when an older Roundtrip would misread these fields. */
export const OWN_FIELDS_VERSION = 1;

/** Milliseconds that a `Date` can hold, within the years that have four digits. */
export const epochMs = z.number().min(0).max(Date.UTC(9999, 0));

/** A name from a list that grows. One that a later Roundtrip added is only ever shown, so it passes. */
function name<Name extends string>() {
  return z.custom<Name>((value) => typeof value === 'string' && /^[a-z][a-z\d /.-]{0,40}$/i.test(value));
}

const failure = z
  .object({
    code: name<FailureCode>(),
    side: name<FailureSide>(),
    phase: name<FailurePhase>(),
    cause: z.string(),
  })
  .nullable();

const certificate = z.object({
  subject: z.string(),
  issuer: z.string(),
  altNames: z.string(),
  validFrom: z.string(),
  validTo: z.string(),
  sha256: z.string(),
});

const tlsLeg = z
  .object({
    version: z.string(),
    cipher: z.string(),
    sni: z.string().nullable(),
    alpn: z.string().nullable(),
    chain: z.array(certificate).readonly(),
  })
  .nullable();

export const ownSessionSchema = z.object({
  source: name<SessionSource>(),
  clientAddress: z.string(),
  clientPort: z.int(),
  clientName: z.string(),
  destination: z.string().nullable(),
  protocol: name<SessionProtocol>().nullable(),
  clientTls: tlsLeg,
  originTls: tlsLeg,
  failure,
  openedAt: epochMs,
  closedAt: epochMs.nullable(),
  closure: z.object({ by: z.enum(['client', 'origin', 'proxy', 'user']), reason: z.string() }).nullable(),
});

export const ownEntrySchema = z.object({
  version: z.literal(OWN_FIELDS_VERSION),
  id: z.int(),
  sessionId: z.int(),
  parentId: z.int().nullable(),
  /** `startedDateTime` has whole milliseconds only. */
  startedAt: epochMs,
  durationMs: z.number().min(0).nullable(),
  timings: z.partialRecord(z.enum(MOMENTS), z.number()),
  failure,
  interims: z.array(z.object({ head: z.string(), atMs: z.number() })).readonly(),
  notes: z.array(z.string()).readonly(),
  rules: z.array(z.string()).readonly(),
  pinned: z.boolean(),
  originAddress: z.string().nullable(),
  /** An export's list of pages comes after its entries, too late for a reader that streams. */
  page: z
    .object({
      id: z.string(),
      title: z.string(),
      startedAt: epochMs.optional(),
      onContentLoad: z.number().optional(),
      onLoad: z.number().optional(),
    })
    .optional(),
});
