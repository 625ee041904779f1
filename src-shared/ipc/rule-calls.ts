export const ruleCalls = {};

export type RulePushes = Record<never, never>;
