import { onPush } from '../bridge.ts';
import type { Mount } from '../shell/mount.ts';
import { formatCommands } from './commands.ts';
import { ConsentDialog } from './consent-dialog.tsx';
import { CurlDialog } from './curl-dialog.tsx';
import { ExportDialog } from './export-dialog.tsx';
import { setProgress, useFormats } from './format-state.ts';
import { JobBanner } from './job-banner.tsx';
import { ReportDialog } from './report-dialog.tsx';
import './formats.css';

/** One at a time: what the user opened comes before what a job has to say. */
function FormatDialogs() {
  const { curlText, exporting, consents, reports } = useFormats();
  if (curlText !== null) return <CurlDialog initialText={curlText} />;
  if (exporting !== null) return <ExportDialog initialFormat={exporting} />;
  if (reports[0]) return <ReportDialog report={reports[0]} />;
  return consents[0] && <ConsentDialog consent={consents[0]} />;
}

export const formatMount: Mount = {
  commands: formatCommands,
  start: () => void onPush('format.progress', setProgress),
  Overlay: FormatDialogs,
  Banner: JobBanner,
};
