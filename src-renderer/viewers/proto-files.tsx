import { Plus, X } from 'lucide-react';
import { useEffect } from 'react';
import { call } from '../bridge.ts';
import { openSettings } from '../settings/open-settings.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { showMenu } from '../ui/menu.tsx';
import { Notice } from '../ui/notice.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { useCall } from '../use-call.ts';
import { useSchemaRevision } from './use-body.ts';

function decodeAgain(): void {
  useSchemaRevision.setState((revision) => revision + 1, true);
}

export async function addProtoFiles(): Promise<void> {
  const filters = [{ name: 'Protocol Buffers', extensions: ['proto'] }];
  const paths = await call('desktop.chooseFiles', { title: 'Add .proto files', filters, multiple: true });
  if (paths.length === 0) return;
  const { files } = await call('content.addProtoFiles', { paths });
  decodeAgain();
  const lack = files.find(({ path, error }) => paths.includes(path) && error !== null)?.error;
  toast(lack ?? `Added ${paths.length === 1 ? 'the .proto file' : 'the .proto files'}`, { tone: lack ? 'warn' : 'ok' });
}

/** Offers the message types of the user's files for one body. '' is none. */
export async function chooseMessageType(at: Element, current: string | null, choose: (name: string) => void) {
  const { types } = await call('content.protoFiles');
  const items = ['', ...types].map((name) => ({
    title: name || 'No schema',
    checked: name === (current ?? ''),
    run: () => choose(name),
  }));
  showMenu(at, [
    { title: 'Decode as', items, disabled: types.length === 0 },
    'separator',
    { title: 'Add .proto files…', run: addProtoFiles },
    { title: 'Manage .proto files…', run: () => openSettings('protobuf') },
  ]);
}

export function ProtoSettings() {
  const { value, error, reload } = useCall('content.protoFiles', undefined);
  useEffect(() => useSchemaRevision.subscribe(reload), [reload]);
  const remove = (path: string) => attempt(() => call('content.removeProtoFile', { path }).then(decodeAgain));
  return (
    <div className="stack">
      <p className="muted">
        With your .proto files, gRPC and protobuf bodies show the names of their fields. The files stay where they are,
        and are read again at each start and whenever this page opens.
      </p>
      {error && <Notice tone="danger">{error}</Notice>}
      {value?.files.map((file) => (
        <div key={file.path} className="row">
          <div className="grow viewer-proto-file">
            <code>{file.path}</code>
            {file.error && <p className="tone-warn">{file.error}</p>}
          </div>
          <IconButton icon={X} label={`Remove ${file.path}`} onClick={() => remove(file.path)} />
        </div>
      ))}
      <div>
        <Button icon={Plus} onClick={() => attempt(addProtoFiles)}>
          Add .proto files…
        </Button>
      </div>
    </div>
  );
}
