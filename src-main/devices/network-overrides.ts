export type NetworkOverrides = Record<never, never>;
