const MB = 1024 ** 2;

/** What keeps the memory of an import bounded. docs/limits.md says what happens at each. */
export const IMPORT_LIMITS = {
  /** A larger HAR entry goes through a temporary file, and a larger body or list in it is read in pieces. */
  wholeJsonBytes: 4 * MB,
  /** What is read of such an entry apart from its bodies and messages. */
  entryBytes: 256 * MB,
  socketMessageBytes: 256 * MB,
  pages: 10_000,
  /** A connection is still known after this many others have been used. */
  recentSessions: 20_000,
  curlFileBytes: 128 * MB,
};

export type ImportLimits = Readonly<typeof IMPORT_LIMITS>;
