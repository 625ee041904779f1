import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUp } from './cleanup.ts';

// Property tests are seeded and quick, unless `npm run fuzz` asks for more.
fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 200) });

afterAll(cleanUp);
