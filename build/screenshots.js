import { bundle } from './bundle.js';
import { root, script, tool } from './checkout.js';
import { exitStatusOf } from './machine/commands.js';
import { onVirtualDisplay } from './machine/display.js';
import { ensureTestNeeds } from './test-needs.js';

await script(async () => {
  await ensureTestNeeds();
  await bundle();
  const playwright = tool('@playwright/test', 'test', '-c', 'build/screenshots/playwright.config.ts');
  return exitStatusOf(onVirtualDisplay(playwright), { cwd: root });
});
