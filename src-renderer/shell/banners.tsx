import { X } from 'lucide-react';
import { call } from '../bridge.ts';
import { runCommand } from '../commands/registry.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { capitalized } from '../ui/capitalized.ts';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { takeStatus, useCapture } from './capture-status.ts';
import { useProblems } from './incoming-files.ts';
import { ListenBanner } from './port-dialog.tsx';

function RecordingBanner() {
  const fault = useCapture((state) => state.status?.fault);
  if (!fault) return null;
  const retry = async () => takeStatus(await call('capture.setPaused', { paused: false }));
  const actions = (
    <>
      <Button onClick={() => attempt(retry)}>Try again</Button>
      <Button onClick={() => runCommand('capture.saveAs')}>Save elsewhere…</Button>
    </>
  );
  return (
    <Notice tone="danger" actions={actions}>
      Recording has stopped: {fault}. Traffic still passes, and what was recorded is whole.
    </Notice>
  );
}

export function ShellBanners() {
  const problems = useProblems();
  const dismiss = (problem: string) =>
    useProblems.setState(
      problems.filter((other) => other !== problem),
      true,
    );
  return (
    <>
      <ListenBanner />
      <RecordingBanner />
      {problems.map((problem) => (
        <Notice
          key={problem}
          tone="danger"
          actions={<IconButton icon={X} label="Dismiss" onClick={() => dismiss(problem)} />}
        >
          {capitalized(problem.replace(/\n.*/s, ''))}
        </Notice>
      ))}
    </>
  );
}
