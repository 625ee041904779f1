import type { InspectorCalls, InspectorPushes } from './contract.ts';
import type { DesktopPushes, desktopCalls } from './desktop-calls.ts';

export const CALL_CHANNEL = 'roundtrip:call';
export const PUSH_CHANNEL = 'roundtrip:pushes';

export type WindowCalls = InspectorCalls & typeof desktopCalls;
export type WindowPushes = InspectorPushes & DesktopPushes;

/** A failure crosses as a value, because Electron would reword a thrown error. */
export type Answer = { readonly value: unknown } | { readonly error: string };

export type PushBatch = ReadonlyArray<readonly [name: string, payload: unknown]>;

/** All that the preload script gives the page, as `window.roundtrip`. */
export interface Bridge {
  readonly platform: string;
  /** With `asJson`, the value comes as JSON text, which crosses into the page far faster than many small objects do. */
  call(name: string, args: unknown, asJson?: boolean): Promise<Answer>;
  onPushes(listener: (batch: PushBatch) => void): void;
  /** The path of a dropped or pasted file, or '' if it is not on disk. */
  pathOf(file: File): string;
}
