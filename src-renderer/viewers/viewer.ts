import type { ComponentType } from 'react';
import type { BodyFacts, Form } from '../../src-shared/content.ts';
import type { BodySource } from '../../src-shared/ipc/content-calls.ts';
import type { Body } from './use-body.ts';
import type { Matches } from './use-search.ts';

export interface ViewerProps {
  body: Body;
  /** Places in the viewer's `form`. */
  matches: Matches;
  /** Shows a body that lies inside this one, with the viewers that suit it. */
  Inner: ComponentType<{ source: BodySource; label: string }>;
}

/** One way of showing a body. */
export interface Viewer {
  readonly title: string;
  /** How well it suits a body, whose media type is `type`: the highest is shown first, and 0 is not offered. */
  score(facts: BodyFacts, type: string): number;
  /** What it shows, if that is one form of the body from start to end. Only such a viewer is searched and compared. */
  readonly form?: Form;
  readonly View: ComponentType<ViewerProps>;
}
