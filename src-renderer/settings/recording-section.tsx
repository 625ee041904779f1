import { useState } from 'react';
import { formatSize } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { runCommand } from '../commands/registry.ts';
import { takeStatus, useCapture } from '../shell/capture-status.ts';
import { addressOf, useListening } from '../shell/listening.ts';
import { choosePort } from '../shell/port-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { attempt } from '../ui/toast.tsx';
import { Setting } from './setting.tsx';

const LIMITS = [100, 500, 1024, 5 * 1024, 20 * 1024, 100 * 1024].map((megabytes) => megabytes * 1024 ** 2);

export function RecordingSection() {
  const status = useCapture((state) => state.status);
  const listening = useListening();
  const saved = status?.sizeLimitBytes ?? 0;
  // A limit deletes exchanges, so passing over one with the arrow keys must not set it.
  const [limit, setLimit] = useState(saved);
  const apply = async () => takeStatus(await call('capture.setSizeLimit', { bytes: limit || null }));
  return (
    <>
      <Setting title="Port">
        <div className="row">
          <code>{listening.state === 'listening' ? addressOf(listening) : 'Not listening'}</code>
          <Button onClick={choosePort}>Change…</Button>
        </div>
      </Setting>
      <Setting title="This capture">
        <div className="row">
          <code className="truncate" title={status?.path}>
            {status?.path}
          </code>
          <span className="muted settings-size">{formatSize(status?.sizeBytes ?? 0)}</span>
          <Button onClick={() => runCommand('capture.showFile')}>Show</Button>
        </div>
      </Setting>
      <Setting
        title="Size limit"
        hint="Past it, the oldest exchanges that are not pinned are deleted. It holds for the app's own recordings, and never for a file that you saved or opened."
      >
        <div className="row">
          <select aria-label="Size limit" value={limit} onChange={(event) => setLimit(Number(event.target.value))}>
            {[...new Set([0, ...LIMITS, saved])].map((bytes) => (
              <option key={bytes} value={bytes}>
                {bytes === 0 ? 'None' : formatSize(bytes)}
              </option>
            ))}
          </select>
          <Button disabled={limit === saved} onClick={() => attempt(apply)}>
            Apply the limit
          </Button>
        </div>
      </Setting>
    </>
  );
}
