import type { ReactNode } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { z } from 'zod';
import { preference } from '../settings/preference.ts';

const shares = preference('layout.splits', z.record(z.string(), z.number().min(0).max(100)), {});

interface SplitProps {
  /** The name under which the divider's place is remembered. */
  id: string;
  /** The divider's name for screen readers. */
  label: string;
  direction: 'row' | 'column';
  /** The first pane's share at first, in percent. */
  share?: number;
  /** The least size of each pane, in pixels. */
  least?: number;
  children: readonly [ReactNode, ReactNode];
}

/** Two panes and a divider that moves with the pointer or the arrow keys. A pane that is `false` is left out. */
export function Split({ id, label, direction, share = 50, least = 120, children: [first, second] }: SplitProps) {
  const remembered = shares.get()[id] ?? share;
  const both = first !== false && second !== false;
  return (
    <Group
      orientation={direction === 'row' ? 'horizontal' : 'vertical'}
      className="grow"
      defaultLayout={both ? { [`${id}-first`]: remembered, [`${id}-second`]: 100 - remembered } : undefined}
      onLayoutChanged={(layout, { isUserInteraction }) => {
        const moved = layout[`${id}-first`];
        if (both && isUserInteraction && moved !== undefined) shares.set({ ...shares.get(), [id]: moved });
      }}
    >
      {first !== false && (
        <Panel id={`${id}-first`} minSize={least} className="pane">
          {first}
        </Panel>
      )}
      {both && <Separator className="split-handle" aria-label={label} />}
      {second !== false && (
        <Panel id={`${id}-second`} minSize={least} className="pane">
          {second}
        </Panel>
      )}
    </Group>
  );
}
