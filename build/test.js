import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson, root, script, tool } from './checkout.js';
import { playwrightOutcomes, stepOutcomes, summary, vitestOutcomes } from './checks/tally.js';
import { exitStatusOf } from './machine/commands.js';
import { onVirtualDisplay } from './machine/display.js';
import { ensureTestNeeds } from './test-needs.js';
import { otherRuntimes } from './test-runtimes.js';

/**
 * @typedef {object} Step
 * @property {string} name
 * @property {import('./machine/commands.js').Command} command
 * @property {NodeJS.ProcessEnv} [env]
 * @property {(report: ReturnType<typeof readJson>) => import('./checks/tally.js').Outcome[]} [read]
 */

const report = join(root, '.cache', 'test-report.json');

/** @param {string[]} args */
const vitest = (...args) =>
  tool('vitest', 'run', '--reporter=default', '--reporter=json', `--outputFile.json=${report}`, ...args);

/** @returns {Step[]} */
function allSteps() {
  const engine = ['--project=unit', '--project=peers'];
  return [
    { name: 'biome', command: tool('@biomejs/biome', 'check', '--error-on-warnings') },
    { name: 'types', command: tool('typescript') },
    { name: 'imports', command: [process.execPath, 'build/check-imports.js'] },
    { name: 'knip', command: tool('knip') },
    { name: 'build', command: [process.execPath, 'build/build.js'] },
    { name: 'vitest', command: vitest(...engine), read: vitestOutcomes },
    ...otherRuntimes().map((name) => ({
      name,
      command: vitest(...engine, 'src-main/', 'e2e/peers/', 'build/test-runtimes'),
      env: { TEST_RUNTIME: name },
      read: vitestOutcomes,
    })),
    {
      name: 'app',
      command: onVirtualDisplay(tool('@playwright/test', 'test', '--reporter=list,json')),
      env: { PLAYWRIGHT_JSON_OUTPUT_FILE: report },
      read: playwrightOutcomes,
    },
    {
      name: 'packages',
      command: onVirtualDisplay(vitest('--project=packages', '--no-file-parallelism')),
      read: vitestOutcomes,
    },
  ];
}

/** @param {string[]} names */
function chooseSteps(names) {
  const steps = allSteps();
  const unknown = names.find((name) => !steps.some((step) => step.name === name));
  if (unknown) throw new Error(`No step is called ${unknown}. There are: ${steps.map(({ name }) => name).join(' ')}`);
  return names.length === 0 ? steps : steps.filter(({ name }) => names.includes(name));
}

await script(async () => {
  const electron = await ensureTestNeeds();
  mkdirSync(dirname(report), { recursive: true });
  let interrupted = false;
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => (interrupted = true));
  const outcomes = [];
  for (const { name, command, env, read } of chooseSteps(process.argv.slice(2))) {
    console.log(`\n── ${name}`);
    rmSync(report, { force: true });
    const started = Date.now();
    const status = await exitStatusOf(command, { cwd: root, env: { ...process.env, ...env } });
    if (interrupted) throw new Error('The tests were interrupted.');
    console.log(`── ${name} ${status === 0 ? 'passed' : 'FAILED'} in ${Math.round((Date.now() - started) / 1000)} s`);
    outcomes.push(...stepOutcomes(name, status, read && existsSync(report) ? read(readJson(report)) : []));
  }
  // Only the tests that read sample files from beside the checkout have a reason to be skipped in CI.
  const { text, ok } = summary(outcomes, Boolean(process.env.CI) && existsSync(join(root, '..', 'shared')));
  const source = electron.official ? 'official' : 'the fallback';
  console.log(`\nNode ${process.versions.node}, Electron ${electron.version} (${source})\n${text}`);
  return ok ? 0 : 1;
});
