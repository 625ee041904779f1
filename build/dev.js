import { ensureDependencies, root, script, tool } from './checkout.js';
import { windowEnvironment } from './electron/open-app.js';
import { ensureElectron, sandboxArguments } from './electron/runtime.js';
import { exitStatusOf } from './machine/commands.js';
import { hasDisplay } from './machine/display.js';
import { ensureSystemPackages, windowNeeds } from './machine/system-packages.js';

await script(async () => {
  if (!hasDisplay()) throw new Error('npm run dev needs a display. npm start captures without one.');
  await ensureDependencies();
  await ensureSystemPackages(windowNeeds);
  const { executable } = await ensureElectron();
  const command = tool('electron-vite', 'dev', '--watch', '--', ...sandboxArguments(), ...process.argv.slice(2));
  return exitStatusOf(command, { cwd: root, env: { ...windowEnvironment(), ELECTRON_EXEC_PATH: executable } });
});
