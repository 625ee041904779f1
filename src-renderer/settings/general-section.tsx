import { THEMES } from '../../src-shared/ipc/desktop-calls.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { setTheme, THEME_NAMES, useDesktop } from './desktop.ts';

export function GeneralSection() {
  const { theme, version, dataDir } = useDesktop();
  const themes = THEMES.map((id) => ({ id, label: THEME_NAMES[id] }));
  return (
    <>
      <div className="settings-group">
        <h3>Theme</h3>
        <Tabs label="Theme" variant="pill" tabs={themes} value={theme} onChange={(id) => attempt(() => setTheme(id))} />
      </div>
      <div className="settings-group">
        <h3>Data folder</h3>
        <p className="muted">It holds the CA, the settings and the app's own captures.</p>
        <div className="row">
          <code className="truncate">{dataDir}</code>
          <Button onClick={() => attempt(() => call('desktop.showInFolder', { path: dataDir }))}>Show</Button>
        </div>
      </div>
      <div className="settings-group">
        <h3>Version</h3>
        <p className="selectable">Roundtrip {version}</p>
      </div>
    </>
  );
}
