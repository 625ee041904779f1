import type { Mount } from '../shell/mount.ts';
import { replayCommands } from './commands.ts';
import { InOrderDialog } from './in-order-dialog.tsx';
import { QuickReplayStatus } from './quick-replay.tsx';
import { RepeatDialog } from './repeat-dialog.tsx';
import { loadTabs } from './tabs-store.ts';

function Overlay() {
  return (
    <>
      <RepeatDialog />
      <InOrderDialog />
    </>
  );
}

export const replayMount: Mount = { commands: replayCommands, start: loadTabs, Overlay, Status: QuickReplayStatus };
