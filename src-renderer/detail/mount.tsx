import { call } from '../bridge.ts';
import type { Mount } from '../shell/mount.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toast.tsx';
import { useSaving } from '../viewers/body-actions.ts';
import { ProtoSettings } from '../viewers/proto-files.tsx';
import { detailCommands } from './commands.ts';

function Saving() {
  return useSaving().map((path) => (
    <Notice
      key={path}
      actions={<Button onClick={() => attempt(() => call('content.cancelSave', { path }))}>Cancel</Button>}
    >
      Saving a body to {path}…
    </Notice>
  ));
}

export const detailMount: Mount = {
  commands: detailCommands,
  Banner: Saving,
  settings: [{ id: 'protobuf', title: 'Protobuf', Content: ProtoSettings }],
};
