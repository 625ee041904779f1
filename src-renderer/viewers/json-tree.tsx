import { ChevronDown, ChevronRight } from 'lucide-react';
import { type KeyboardEvent, useEffect, useId, useState } from 'react';
import type { JsonMember, JsonMembers } from '../../src-shared/content.ts';
import { messageOf } from '../../src-shared/failure.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { EmptyState } from '../ui/empty-state.tsx';
import { showMenu } from '../ui/menu.tsx';
import { attempt } from '../ui/toast.tsx';
import { copySpan } from './body-actions.ts';
import { canOpen, type JsonRow, jsonRows, type OpenContainers } from './json-rows.ts';
import type { ViewerProps } from './viewer.ts';

/** The tree opens by itself, level by level, until it has about this many rows. */
const FIRST_ROWS = 40;

async function firstContainers(body: number): Promise<OpenContainers> {
  const open = new Map<number, JsonMembers>();
  const waiting = [0];
  let rows = 0;
  for (const container of waiting) {
    const found = await call('content.jsonMembers', { body, container });
    open.set(container, found);
    if (container === 0) rows = found.members.length;
    for (const { count, span } of found.members.filter(canOpen)) {
      if (rows + count > FIRST_ROWS || span[1] - span[0] > 1024 ** 2) continue;
      rows += count;
      waiting.push(span[0]);
    }
  }
  return open;
}

function Value({ member, open }: { member: JsonMember; open: boolean | undefined }) {
  if (open === undefined) return <span className={`json-${member.kind}`}>{member.preview}</span>;
  const count = member.kind === 'array' ? `[${formatCount(member.count)}]` : `{${formatCount(member.count)}}`;
  return <span className="muted truncate">{open ? count : `${count} ${member.preview}`}</span>;
}

/** The members are read from the body as they are opened, so a body of any size has a tree. */
export function JsonTree({ body }: ViewerProps) {
  const [open, setOpen] = useState<OpenContainers>();
  const [activeKey, setActiveKey] = useState<string>();
  const id = useId();
  // It is read again once the whole body has come.
  useEffect(() => {
    let wanted = true;
    firstContainers(body.id)
      .catch((error) => new Map([[0, { members: [], next: null, fault: messageOf(error) }]]))
      .then((first) => wanted && setOpen(first));
    return () => {
      wanted = false;
    };
  }, [body.id, body.facts.ended]);
  if (open === undefined) return null;
  const rows = [...jsonRows(open)];
  if (rows.length === 0)
    return <EmptyState title={`An empty ${body.facts.start.includes('[') ? 'array' : 'object'}`} />;
  const active = rows.find((row) => row.key === activeKey) ?? rows[0];

  async function fetchMembers(container: number, earlier?: JsonMembers) {
    const found = await call('content.jsonMembers', { body: body.id, container, from: earlier?.next ?? undefined });
    const members = [...(earlier?.members ?? []), ...found.members];
    setOpen((now) => new Map(now).set(container, { ...found, members }));
  }

  function toggle(row: JsonRow) {
    if (row.kind === 'more') attempt(() => fetchMembers(row.container, open?.get(row.container)));
    if (row.kind !== 'member' || row.open === undefined) return;
    const [start] = row.member.span;
    if (row.open) setOpen(new Map([...(open ?? [])].filter(([container]) => container !== start)));
    else attempt(() => fetchMembers(start));
  }

  function moveTo(key: string | undefined) {
    const element = document.getElementById(`${id}${key}`);
    if (element) setActiveKey(key);
    element?.scrollIntoView({ block: 'nearest' });
  }

  const copy = (row: JsonRow) => row.kind === 'member' && attempt(() => copySpan(body, row.member.span));

  function onKeyDown(event: KeyboardEvent) {
    if (active === undefined) return;
    const index = rows.indexOf(active);
    const isOpen = active.kind === 'member' ? active.open : undefined;
    const { key } = event;
    if (event.ctrlKey || event.metaKey) {
      if (key !== 'c' || getSelection()?.isCollapsed === false) return;
      copy(active);
    } else if (key === 'Enter' || (key === 'ArrowRight' && isOpen === false) || (key === 'ArrowLeft' && isOpen)) {
      toggle(active);
    } else if (key === 'ArrowDown' || key === 'ArrowRight') moveTo(rows[index + 1]?.key);
    else if (key === 'ArrowUp') moveTo(rows[index - 1]?.key);
    else if (key === 'ArrowLeft') moveTo(`${active.container}`);
    else if (key === 'Home' || key === 'End') moveTo(rows.at(key === 'Home' ? 0 : -1)?.key);
    else return;
    event.preventDefault();
  }

  return (
    <div
      role="tree"
      aria-label="JSON tree"
      aria-activedescendant={`${id}${active?.key}`}
      tabIndex={0}
      className="scroll mono json-tree"
      onKeyDown={onKeyDown}
    >
      {rows.map((row) => (
        // biome-ignore lint/a11y: the tree has the focus and takes the keys for its rows.
        <div
          key={row.key}
          id={`${id}${row.key}`}
          role="treeitem"
          aria-level={row.level}
          aria-expanded={row.kind === 'member' ? row.open : undefined}
          aria-selected={row === active}
          style={{ paddingLeft: row.level * 14 + 8 }}
          onClick={() => {
            setActiveKey(row.key);
            if (getSelection()?.isCollapsed !== false) toggle(row);
          }}
          onContextMenu={(event) => showMenu(event, [{ title: 'Copy the value', run: () => copy(row) }])}
        >
          {row.kind === 'more' && <span className="tone-accent">Show more</span>}
          {row.kind === 'fault' && <span className="tone-warn">{row.text}</span>}
          {row.kind === 'member' && (
            <>
              {row.open !== undefined && (row.open ? <ChevronDown aria-hidden /> : <ChevronRight aria-hidden />)}
              <span className={row.member.name === null ? 'json-name muted' : 'json-name'}>{row.name}: </span>
              <Value member={row.member} open={row.open} />
            </>
          )}
        </div>
      ))}
    </div>
  );
}
