import { exitStatusOf } from '../machine/commands.js';
import { ensureSystemPackages, windowNeeds } from '../machine/system-packages.js';
import { ensureElectron, sandboxArguments } from './runtime.js';

/** This process's environment, less the setting by which an editor's terminal turns Electron into plain Node. */
export function windowEnvironment() {
  const { ELECTRON_RUN_AS_NODE: _, ...environment } = process.env;
  return environment;
}

/**
 * Opens the built app, after installing Electron and its libraries if they are missing, and gives its exit status.
 * @param {string} appFolder the folder of package.json
 * @param {string[]} args
 */
export async function openApp(appFolder, args) {
  await ensureSystemPackages(windowNeeds);
  const { executable } = await ensureElectron();
  return exitStatusOf([executable, ...sandboxArguments(), appFolder, ...args], { env: windowEnvironment() });
}
