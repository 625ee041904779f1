import type { MaskReport } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { type Report, useFormats } from './format-state.ts';
import { LineList, WarningLines } from './line-list.tsx';

function Masked({ mask: { masked, cautions } }: { mask: MaskReport }) {
  return (
    <>
      <h3>{masked.length === 0 ? 'Nothing was found to mask' : 'Masked'}</h3>
      {masked.length > 0 && (
        <LineList label="Masked">
          {masked.map(({ what, count }) => (
            <li key={what} className="row">
              <span className="grow">{what}</span>
              <span className="numeric muted">{formatCount(count, 'time')}</span>
            </li>
          ))}
        </LineList>
      )}
      {cautions.map((caution) => (
        <Notice key={caution} tone="warn">
          {caution}
        </Notice>
      ))}
      <p className="muted">
        Masking goes by names and shapes. Personal data and secrets with unusual names are still there.
      </p>
    </>
  );
}

export function ReportDialog({ report: { title, summary, warnings, mask, path } }: { report: Report }) {
  const close = () => useFormats.setState(({ reports }) => ({ reports: reports.slice(1) }));
  const footer = (
    <>
      {path && <Button onClick={() => attempt(() => call('desktop.showInFolder', { path }))}>Show in folder</Button>}
      <Button variant="primary" data-autofocus onClick={close}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog title={title} size="medium" onClose={close} footer={footer}>
      <div className="stack">
        <p>{summary}</p>
        {warnings.shown.length > 0 && (
          <>
            <h3>{formatCount(warnings.shown.length + warnings.more, 'warning')}</h3>
            <LineList label="Warnings">
              <WarningLines warnings={warnings} />
            </LineList>
          </>
        )}
        {mask && <Masked mask={mask} />}
      </div>
    </Dialog>
  );
}
