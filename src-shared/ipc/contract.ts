import { type CapturePushes, captureCalls } from './capture-calls.ts';
import { type ContentPushes, contentCalls } from './content-calls.ts';
import { type DevicePushes, deviceCalls } from './device-calls.ts';
import { type FormatPushes, formatCalls } from './format-calls.ts';
import { type ProxyPushes, proxyCalls } from './proxy-calls.ts';
import { type ReplayPushes, replayCalls } from './replay-calls.ts';
import { type RulePushes, ruleCalls } from './rule-calls.ts';

/** Everything that a front end can ask of the inspector. */
export const inspectorCalls = {
  ...captureCalls,
  ...contentCalls,
  ...deviceCalls,
  ...formatCalls,
  ...proxyCalls,
  ...replayCalls,
  ...ruleCalls,
};

export type InspectorCalls = typeof inspectorCalls;

/** Everything that the inspector tells a front end unasked, as payloads by name. */
export type InspectorPushes = CapturePushes &
  ContentPushes &
  DevicePushes &
  FormatPushes &
  ProxyPushes &
  ReplayPushes &
  RulePushes;

export type Push = <Name extends keyof InspectorPushes>(name: Name, payload: InspectorPushes[Name]) => void;
