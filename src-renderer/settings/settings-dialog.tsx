import type { SettingsSection } from '../shell/mount.ts';
import { PaneBoundary } from '../shell/pane-boundary.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { openSettings, useSettingsSection } from './open-settings.ts';
import './settings.css';

export function SettingsDialog({ sections }: { sections: readonly SettingsSection[] }) {
  const id = useSettingsSection((state) => state.id);
  const section = sections.find((other) => other.id === id) ?? sections[0];
  if (id === null || !section) return null;
  const tabs = sections.map((other) => ({ id: other.id, label: other.title }));
  return (
    <Dialog title="Settings" size="large" flush onClose={() => useSettingsSection.setState({ id: null })}>
      <div className="settings">
        <Tabs label="Sections" variant="side" tabs={tabs} value={section.id} onChange={openSettings} />
        <div
          key={section.id}
          role="tabpanel"
          aria-label={section.title}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it.
          tabIndex={0}
          className="settings-section stack"
        >
          <PaneBoundary>
            <section.Content />
          </PaneBoundary>
        </div>
      </div>
    </Dialog>
  );
}
