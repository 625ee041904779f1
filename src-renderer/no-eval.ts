import { z } from 'zod';

// The page's policy forbids eval, and zod would try it for each object schema. This must run before any is made.
z.config({ jitless: true });
