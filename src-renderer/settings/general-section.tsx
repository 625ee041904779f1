import { THEMES } from '../../src-shared/ipc/desktop-calls.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { setTheme, THEME_NAMES, useDesktop } from './desktop.ts';
import { Setting } from './setting.tsx';

export function GeneralSection() {
  const { theme, version, dataDir } = useDesktop();
  const themes = THEMES.map((id) => ({ id, label: THEME_NAMES[id] }));
  return (
    <>
      <Setting title="Theme">
        <Tabs label="Theme" variant="pill" tabs={themes} value={theme} onChange={(id) => attempt(() => setTheme(id))} />
      </Setting>
      <Setting title="Data folder" hint="It holds the CA, the settings and the app's own captures.">
        <div className="row">
          <code className="truncate">{dataDir}</code>
          <Button onClick={() => attempt(() => call('desktop.showInFolder', { path: dataDir }))}>Show</Button>
        </div>
      </Setting>
      <Setting title="Version">
        <p className="selectable">Roundtrip {version}</p>
      </Setting>
    </>
  );
}
