import { z } from 'zod';
import { create } from 'zustand';
import type { ExportFormat, MaskReport, Warnings } from '../../src-shared/ipc/format-calls.ts';
import { call } from '../bridge.ts';
import { preference } from '../settings/preference.ts';

/** What an import or an export has to say when it has ended. */
export interface Report {
  readonly title: string;
  readonly summary: string;
  readonly warnings: Warnings;
  readonly mask: MaskReport | null;
  /** The file that was written. */
  readonly path?: string;
}

export interface Consent {
  readonly sourceName: string;
  readonly files: readonly string[];
  /** The files that may be read, or null to import nothing. */
  answer(allowed: readonly string[] | null): void;
}

export interface RunningJob {
  readonly job: string;
  readonly label: string;
  readonly fraction: number | null;
}

interface FormatState {
  /** The text that the curl dialog opened with. */
  readonly curlText: string | null;
  /** The format that the export dialog opened with. */
  readonly exporting: ExportFormat | null;
  /** Jobs end when they will, so their questions and reports wait in line. */
  readonly consents: readonly Consent[];
  readonly reports: readonly Report[];
  readonly jobs: readonly RunningJob[];
}

export const useFormats = create<FormatState>(() => ({
  curlText: null,
  exporting: null,
  consents: [],
  reports: [],
  jobs: [],
}));

export const maskExports = preference('formats.maskExports', z.boolean(), false);
export const maskCopies = preference('formats.maskCopies', z.boolean(), false);

export function showReport(report: Report): void {
  useFormats.setState(({ reports }) => ({ reports: [...reports, report] }));
}

export function setProgress({ job, fraction }: Omit<RunningJob, 'label'>): void {
  useFormats.setState(({ jobs }) => ({ jobs: jobs.map((each) => (each.job === job ? { ...each, fraction } : each)) }));
}

export function cancelJob(job: string): Promise<void> {
  return call('format.cancel', { job });
}

/** Shows a banner with the job's progress for as long as it runs. */
export async function runJob<Result>(label: string, work: (job: string) => Promise<Result>): Promise<Result> {
  const job = crypto.randomUUID();
  useFormats.setState(({ jobs }) => ({ jobs: [...jobs, { job, label, fraction: null }] }));
  try {
    return await work(job);
  } finally {
    useFormats.setState(({ jobs }) => ({ jobs: jobs.filter((each) => each.job !== job) }));
  }
}
