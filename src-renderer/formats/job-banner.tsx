import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { cancelJob, useFormats } from './format-state.ts';

export function JobBanner() {
  return useFormats((state) => state.jobs).map(({ job, label, fraction }) => (
    <div key={job} className="formats-job">
      <Notice actions={<Button onClick={() => attempt(() => cancelJob(job))}>Cancel</Button>}>
        <div className="row">
          <span className="truncate">{label}</span>
          <progress aria-label={label} value={fraction ?? undefined} />
          <span className="numeric" aria-hidden>
            {fraction !== null && `${Math.floor(fraction * 100)}%`}
          </span>
        </div>
      </Notice>
    </div>
  ));
}
