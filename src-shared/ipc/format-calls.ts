export const formatCalls = {};

export type FormatPushes = Record<never, never>;
