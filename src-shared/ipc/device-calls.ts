export const deviceCalls = {};

export type DevicePushes = Record<never, never>;
