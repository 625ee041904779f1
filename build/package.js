import { renameSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { bundle } from './bundle.js';
import { ensureDependencies, readJson, root, script } from './checkout.js';
import { ensureElectron } from './electron/runtime.js';
import { findProgram, run, say } from './machine/commands.js';
import { buildDebianPackage } from './package/debian.js';
import { configuration } from './package/electron-builder.js';
import { stage } from './package/stage.js';

/**
 * @param {string} output
 * @param {string} stem the packages' file name, less its ending
 * @param {import('./electron/runtime.js').ElectronRuntime} electron
 */
async function buildWithElectronBuilder(output, stem, electron) {
  const app = join(output, 'stage', 'app');
  const notices = stage(app);
  const { build } = await import('electron-builder');
  let unpacked = '';
  await build({
    projectDir: app,
    publish: 'never',
    config: {
      ...configuration,
      directories: { output },
      artifactName: `${stem}.\${ext}`,
      electronVersion: electron.version,
      electronDist: electron.official ? undefined : dirname(electron.executable),
      extraResources: { from: notices, to: basename(notices) },
      afterExtract: ({ appOutDir }) => {
        unpacked = appOutDir;
        // The fallback's stand-in for Electron's default app.
        rmSync(join(appOutDir, 'resources', 'app'), { recursive: true, force: true });
      },
    },
  });
  rmSync(dirname(app), { recursive: true });
  return unpacked;
}

await script(async () => {
  const { values } = parseArgs({ options: { out: { type: 'string' }, quick: { type: 'boolean' } } });
  const output = values.out ? resolve(process.env.INIT_CWD ?? '.', values.out) : join(root, 'dist');
  await ensureDependencies();
  const electron = await ensureElectron();
  await bundle();
  const { name, version } = readJson(root, 'package.json');
  const warning = electron.official ? '' : `-FOR-TESTS-ONLY-electron-${electron.version}`;
  const stem = `${name}-${version}-${process.platform}-${process.arch}${warning}`;
  const unpacked = await buildWithElectronBuilder(output, stem, electron);
  if (process.platform === 'linux') {
    const folder = join(output, stem);
    rmSync(folder, { recursive: true, force: true });
    renameSync(unpacked, folder);
    say('Compressing');
    if (!values.quick) await run(['tar', '--owner=0', '--group=0', '-czf', `${stem}.tar.gz`, stem], { cwd: output });
    if (findProgram('dpkg-deb')) await buildDebianPackage(folder, `${folder}.deb`, [values.quick ? '-Znone' : '-Zxz']);
    else say('dpkg-deb is not installed, so no .deb is made.');
  }
  say(`The packages are in ${output}`);
  if (!electron.official) say('They hold the fallback Electron, so they are for tests only. Do not hand them out.');
});
