import { join } from 'node:path';
import { bundle } from './bundle.js';
import { root, script } from './checkout.js';
import { exitStatusOf } from './machine/commands.js';
import { onVirtualDisplay } from './machine/display.js';
import { ensureTestNeeds } from './test-needs.js';

await script(async () => {
  if (process.platform !== 'linux') throw new Error('The benchmarks read /proc, so they run only on Linux.');
  await ensureTestNeeds({ wrk: 'wrk', mitmdump: 'mitmproxy' });
  await bundle();
  const command = onVirtualDisplay([process.execPath, join(root, 'bench', 'load-main.js'), ...process.argv.slice(2)]);
  return exitStatusOf(command, { cwd: root });
});
