export const contentCalls = {};

export type ContentPushes = Record<never, never>;
