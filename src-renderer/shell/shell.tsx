import type { ComponentType } from 'react';
import { ReplayView } from '../replay/replay-view.tsx';
import { RulesView } from '../rules/rules-view.tsx';
import { FiltersSection } from '../settings/filters-section.tsx';
import { SettingsDialog } from '../settings/settings-dialog.tsx';
import { ShortcutsSection } from '../settings/shortcuts-section.tsx';
import { MenuLayer } from '../ui/menu.tsx';
import { ToastLayer } from '../ui/toast.tsx';
import { MOUNTS } from './mounts.ts';
import { PaneBoundary } from './pane-boundary.tsx';
import { StatusLine } from './status-line.tsx';
import { Toolbar } from './toolbar.tsx';
import { TrafficView } from './traffic-view.tsx';
import { useView, type View } from './view.ts';
import './shell.css';

const VIEWS: Readonly<Record<View, ComponentType>> = { traffic: TrafficView, replay: ReplayView, rules: RulesView };

const SECTIONS = [
  ...MOUNTS.flatMap(([, mount]) => mount.settings ?? []),
  { id: 'filters', title: 'Filter reference', Content: FiltersSection },
  { id: 'shortcuts', title: 'Keyboard shortcuts', Content: ShortcutsSection },
];

function Parts({ kind }: { kind: 'Banner' | 'Status' | 'Overlay' }) {
  return MOUNTS.map(([name, { [kind]: Part }]) => (
    <PaneBoundary key={name} quiet>
      {Part && <Part />}
    </PaneBoundary>
  ));
}

function CurrentView() {
  const view = useView((state) => state.view);
  const Content = VIEWS[view];
  return (
    <PaneBoundary showing={view}>
      <Content />
    </PaneBoundary>
  );
}

export function Shell() {
  return (
    <div className="pane">
      <Toolbar />
      <main className="pane">
        <div className="banners">
          <Parts kind="Banner" />
        </div>
        <div className="pane">
          <CurrentView />
        </div>
      </main>
      <StatusLine>
        <Parts kind="Status" />
      </StatusLine>
      <Parts kind="Overlay" />
      <SettingsDialog sections={SECTIONS} />
      <MenuLayer />
      <ToastLayer />
    </div>
  );
}
