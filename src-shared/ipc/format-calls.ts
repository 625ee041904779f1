import { z } from 'zod';
import type { Draft } from '../draft.ts';
import { call } from './call.ts';

export const SNIPPET_FORMATS = ['curl', 'powershell', 'raw', 'fetch', 'python', 'go', 'roundtrip'] as const;

export type SnippetFormat = (typeof SNIPPET_FORMATS)[number];

export const EXPORT_FORMATS = ['har', 'curl', 'capture'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** The first warnings, and how many more there were. */
export interface Warnings {
  readonly shown: readonly string[];
  readonly more: number;
}

export interface ImportReport {
  readonly format: ExportFormat;
  readonly sessions: number;
  readonly exchanges: number;
  /** Entries or commands that were left out. */
  readonly skipped: number;
  /** The first exchange that was added, where that is known. */
  readonly firstId: number | null;
  readonly warnings: Warnings;
}

export interface MaskReport {
  /** Such as `{ what: 'cookie session', count: 3 }`, the commonest first. Never a value. */
  readonly masked: ReadonlyArray<{ readonly what: string; readonly count: number }>;
  /** What could not be looked into, in sentences. */
  readonly cautions: readonly string[];
}

export interface ExportReport {
  readonly exchanges: number;
  readonly warnings: Warnings;
  readonly mask: MaskReport | null;
}

export interface CurlPreview {
  readonly count: number;
  /** The first `MAX_DRAFTS` requests. */
  readonly drafts: readonly Draft[];
  /** The local files that the commands name, whether or not they were read. */
  readonly files: readonly string[];
  /** About the commands that could not be read. */
  readonly warnings: Warnings;
}

export const MAX_DRAFTS = 20;

const source = z.union([z.object({ path: z.string().min(1) }), z.object({ text: z.string() })]);
/** The local files that the user has agreed to have read, as `files` gave them. */
const allowedFiles = z.array(z.string()).default([]);
/** Any name that the caller likes, for `format.progress` and `format.cancel`. */
const job = z.string().min(1).max(100);
const ids = z.array(z.int().min(0));

const selection = z.union([
  z.object({ ids }),
  z.object({ filter: z.string(), sessionId: z.int().min(0).nullable().default(null) }),
]);

export type ImportSource = z.infer<typeof source>;
export type ExportSelection = z.infer<typeof selection>;

export const formatCalls = {
  /** The local files that a source's curl commands name. None of them is touched. */
  'format.filesNamed': call(z.object({ source })).returns<string[]>(),
  'format.previewCurl': call(z.object({ text: z.string(), allowedFiles })).returns<CurlPreview>(),
  /** Adds all of it or, on failure, nothing. Answers null when it was cancelled. */
  'format.import': call(z.object({ job, source, allowedFiles })).returns<ImportReport | null>(),
  /** Replaces the file at `path` only once the export is whole. Answers null when it was cancelled. */
  'format.export': call(
    z.object({ job, path: z.string().min(1), format: z.enum(EXPORT_FORMATS), selection, mask: z.boolean() }),
  ).returns<ExportReport | null>(),
  'format.cancel': call(z.object({ job })).returns(),
  'format.snippets': call(z.object({ ids, format: z.enum(SNIPPET_FORMATS), mask: z.boolean() })).returns<
    ExportReport & { readonly text: string }
  >(),
};

export interface FormatPushes {
  /** `fraction` is from 0 to 1, or null where the size is not known. */
  'format.progress': { readonly job: string; readonly fraction: number | null };
}
