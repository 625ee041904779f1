import { onCaptureReplaced } from '../shell/capture-status.ts';
import type { Mount } from '../shell/mount.ts';
import { Dialog } from '../ui/dialog.tsx';
import { compareCommands, useComparison } from './commands.ts';
import { ExchangeDiff } from './exchange-diff.tsx';

function forget(): void {
  useComparison.setState({ pair: null, marked: null });
}

function CompareDialog() {
  const pair = useComparison((comparison) => comparison.pair);
  return (
    pair && (
      <Dialog title={`Compare exchanges ${pair[0]} and ${pair[1]}`} size="full" flush onClose={forget}>
        <ExchangeDiff leftId={pair[0]} rightId={pair[1]} />
      </Dialog>
    )
  );
}

export const compareMount: Mount = {
  commands: compareCommands,
  start: () => onCaptureReplaced(forget),
  Overlay: CompareDialog,
};
