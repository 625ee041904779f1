import { builtCommand, bundle } from './bundle.js';
import { ensureDependencies, root, script } from './checkout.js';
import { openApp } from './electron/open-app.js';
import { exitStatusOf, say } from './machine/commands.js';
import { hasDisplay } from './machine/display.js';

await script(async () => {
  await ensureDependencies();
  await bundle();
  // npm runs scripts in the checkout, but a path among the arguments is relative to where the user is.
  process.chdir(process.env.INIT_CWD ?? '.');
  const args = process.argv.slice(2);
  if (hasDisplay()) return openApp(root, args);
  say('There is no display to open a window on, so Roundtrip captures in this terminal. Ctrl-C saves and stops.');
  return exitStatusOf([process.execPath, builtCommand, 'capture', ...args]);
});
