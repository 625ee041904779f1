// Loaded with --import into a command that ends by itself, when its /proc entry is gone.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => console.error(`peak kB ${process.resourceUsage().maxRSS}`));
