import { randomInt } from 'node:crypto';
import { ensureDependencies, root, script, tool } from './checkout.js';
import { exitStatusOf, say } from './machine/commands.js';

const dayMs = 86_400_000;

await script(async () => {
  await ensureDependencies();
  const { FUZZ_RUNS = '100000', FUZZ_SEED = String(randomInt(2 ** 31)) } = process.env;
  say(`To repeat this run: FUZZ_RUNS=${FUZZ_RUNS} FUZZ_SEED=${FUZZ_SEED} npm run fuzz`);
  const files = process.argv.length > 2 ? process.argv.slice(2) : ['.fuzz.test.ts'];
  const command = tool('vitest', 'run', '--project=unit', `--testTimeout=${dayMs}`, ...files);
  return exitStatusOf(command, { cwd: root, env: { ...process.env, FUZZ_RUNS, FUZZ_SEED } });
});
