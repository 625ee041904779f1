import type { ComponentType } from 'react';
import type { Command } from '../commands/command.ts';

export interface SettingsSection {
  readonly id: string;
  readonly title: string;
  readonly Content: ComponentType;
}

/** What a feature adds to the window. */
export interface Mount {
  readonly commands?: readonly Command[];
  /** Called once, before the first render: the place to listen to pushes and to load state. */
  start?(): unknown;
  /** Always rendered: the feature's dialogs. */
  readonly Overlay?: ComponentType;
  /** Rendered under the toolbar: a `Notice`, or nothing. */
  readonly Banner?: ComponentType;
  /** Rendered in the status line. */
  readonly Status?: ComponentType;
  readonly settings?: readonly SettingsSection[];
}
