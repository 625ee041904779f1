import { bundle } from './bundle.js';
import { root, script, tool } from './checkout.js';
import { exitStatusOf } from './machine/commands.js';
import { onVirtualDisplay } from './machine/display.js';
import { ensureTestNeeds } from './test-needs.js';

await script(async () => {
  await ensureTestNeeds();
  await bundle();
  return exitStatusOf(onVirtualDisplay(tool('@playwright/test', 'test', ...process.argv.slice(2))), { cwd: root });
});
