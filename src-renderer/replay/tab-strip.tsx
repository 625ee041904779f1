import { ChevronDown, Plus, X } from 'lucide-react';
import { useEffect, useRef } from 'react';
import type { Draft } from '../../src-shared/draft.ts';
import { runCommand, shortcutOf } from '../commands/registry.ts';
import { IconButton } from '../ui/button.tsx';
import { showMenu } from '../ui/menu.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { useSize } from '../ui/use-size.ts';
import { dismissTab } from './sending.ts';
import { useTabs } from './tabs-store.ts';

function titleOf({ request: { url } }: Draft): string {
  const [, host = '', path = ''] = /^(?:[\w+.-]+:\/\/)?(?:[^/?#]*@)?([^/?#]*)([^?#]*)/.exec(url.trim()) ?? [];
  // Long paths differ at their end.
  const end =
    path.length > 24 && path.split('/').length > 3 ? `…/${path.split('/').filter(Boolean).slice(-2).join('/')}` : path;
  return (path.length > 1 ? end : host) || 'New request';
}

const methodOf = ({ raw, request }: Draft) => (raw === null ? request.method : 'Raw');

export function TabStrip({ activeId }: { activeId: string }) {
  const tabs = useTabs((state) => state.tabs);
  const strip = useRef<HTMLDivElement>(null);
  const { width } = useSize(strip);
  const activeUrl = tabs.find(({ id }) => id === activeId)?.draft.request.url;
  useEffect(() => {
    strip.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ inline: 'nearest', block: 'nearest' });
  }, [activeId, activeUrl, width]);
  const activate = (id: string) => useTabs.setState({ activeId: id });
  const listed = () =>
    tabs.map(({ id, draft }) => ({
      title: `${methodOf(draft)} ${draft.request.url || titleOf(draft)}`,
      checked: id === activeId,
      run: () => activate(id),
    }));
  const labelled = tabs.map((tab) => ({
    id: tab.id,
    label: (
      <>
        <span className="replay-tab-method">{methodOf(tab.draft)}</span>{' '}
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
      <Tabs label="Drafts" tabs={labelled} value={activeId} onChange={activate} />
      <IconButton
        icon={Plus}
        label={`New request (${shortcutOf('replay.new')})`}
        onClick={() => runCommand('replay.new')}
      />
      <span className="grow" />
      {tabs.length > 1 && (
        <IconButton
          icon={ChevronDown}
          label="All drafts"
          aria-haspopup="menu"
          onClick={(event) => showMenu(event, listed())}
        />
      )}
    </div>
  );
}
