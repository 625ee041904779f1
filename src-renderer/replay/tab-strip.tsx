import { Plus, X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { Draft } from '../../src-shared/draft.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { IconButton } from '../ui/button.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { dismissTab } from './sending.ts';
import { useTabs } from './tabs-store.ts';

function titleOf({ request: { url } }: Draft): string {
  const [, host = '', path = ''] = /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?([^/?#]*)([^?#]*)/.exec(url.trim()) ?? [];
  return (path.length > 1 ? path : host) || 'New request';
}

export function TabStrip({ activeId }: { activeId: string }) {
  const tabs = useTabs((state) => state.tabs);
  const strip = useRef<HTMLDivElement>(null);
  useEffect(() => {
    strip.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ inline: 'nearest', block: 'nearest' });
  }, [activeId]);
  const labelled = tabs.map((tab) => ({
    id: tab.id,
    label: (
      <>
        <span className="replay-tab-method">{tab.draft.raw === null ? tab.draft.request.method : 'Raw'}</span>{' '}
        <span className="truncate" title={tab.draft.request.url}>
          {titleOf(tab.draft)}
        </span>
        {/* For the pointer alone, since a tab cannot hold a button. The keyboard has the command. */}
        <span
          className="replay-tab-close"
          aria-hidden
          title={tab.id === activeId ? `Close (${shortcutOf('replay.close')})` : 'Close'}
          onClick={(event) => {
            event.stopPropagation();
            attempt(() => dismissTab(tab));
          }}
        >
          <X />
        </span>
      </>
    ),
  }));
  return (
    <div ref={strip} className="bar replay-strip">
      <Tabs label="Drafts" tabs={labelled} value={activeId} onChange={(id) => useTabs.setState({ activeId: id })} />
      <IconButton
        icon={Plus}
        label={`New request (${shortcutOf('replay.new')})`}
        onClick={() => runCommand('replay.new')}
      />
    </div>
  );
}
