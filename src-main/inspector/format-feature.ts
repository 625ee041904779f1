import type { Handlers } from '../../src-shared/ipc/call.ts';
import type { formatCalls } from '../../src-shared/ipc/format-calls.ts';
import { consentFor, FormatJobs, importFailure } from '../formats/format-jobs.ts';
import type { CaptureFeature } from './capture-feature.ts';
import type { FeatureContext } from './feature.ts';

export interface FormatFeature {
  readonly handlers: Handlers<typeof formatCalls>;
  close(): Promise<void>;
}

export async function openFormatFeature({ push }: FeatureContext, captures: CaptureFeature): Promise<FormatFeature> {
  const jobs = new FormatJobs((job, fraction) => push('format.progress', { job, fraction }));
  return {
    handlers: {
      'format.filesNamed': ({ source }) =>
        jobs.quick.call('filesNamed', { source, consent: consentFor(source, []) }).catch((error: unknown) => {
          throw importFailure(source, error);
        }),
      'format.previewCurl': ({ text, allowedFiles }) =>
        jobs.quick.call('previewCurl', { text, consent: consentFor({ text }, allowedFiles) }),
      'format.import': ({ job, source, allowedFiles }) => jobs.import(job, source, allowedFiles, captures),
      'format.export': ({ job, ...wanted }) =>
        jobs.export(job, { ...wanted, capturePath: captures.path }, captures.flush()),
      'format.cancel': ({ job }) => jobs.cancel(job),
      async 'format.snippets'(wanted) {
        await captures.flush();
        return jobs.quick.call('snippets', { ...wanted, capturePath: captures.path });
      },
    },
    close: () => jobs.close(),
  };
}
