export const captureCalls = {};

export type CapturePushes = Record<never, never>;
