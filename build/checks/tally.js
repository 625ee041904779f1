/** @typedef {{ name: string, result: 'passed' | 'failed' | 'skipped' }} Outcome */

/**
 * @typedef {object} VitestReport
 * @property {{ name: string, assertionResults: { fullName: string, status: string }[] }[]} testResults
 */

/** @param {VitestReport} report @returns {Outcome[]} */
export function vitestOutcomes(report) {
  return report.testResults.flatMap((file) =>
    file.assertionResults.map(({ fullName, status }) => ({
      name: `${file.name}: ${fullName}`,
      result: status === 'passed' || status === 'failed' ? status : 'skipped',
    })),
  );
}

/** @typedef {{ file: string, title: string, tests: { status: string }[] }} PlaywrightSpec */
/** @typedef {{ specs?: PlaywrightSpec[], suites?: PlaywrightSuite[] }} PlaywrightSuite */

/** @param {PlaywrightSuite} suite @returns {Outcome[]} */
export function playwrightOutcomes({ specs = [], suites = [] }) {
  /** @type {Record<string, Outcome['result']>} */
  const results = { expected: 'passed', skipped: 'skipped' };
  const own = specs.flatMap(({ file, title, tests }) =>
    tests.map(({ status }) => ({ name: `${file}: ${title}`, result: results[status] ?? 'failed' })),
  );
  return [...own, ...suites.flatMap(playwrightOutcomes)];
}

/**
 * A step's outcomes. A step with no tests of its own counts as one, and so does a failure that no test accounts for,
 * such as a file that does not load.
 * @param {string} name
 * @param {number} exitStatus
 * @param {Outcome[]} tests
 * @returns {Outcome[]}
 */
export function stepOutcomes(name, exitStatus, tests) {
  if (exitStatus === 0) return tests.length > 0 ? tests : [{ name, result: 'passed' }];
  return tests.some(({ result }) => result === 'failed') ? tests : [...tests, { name, result: 'failed' }];
}

/**
 * The closing lines of a run. A test may skip a runtime that lacks a feature; when `strict`, one that ran nowhere
 * counts as failed.
 * @param {Outcome[]} outcomes
 * @param {boolean} strict
 */
export function summary(outcomes, strict) {
  const ran = new Set(outcomes.flatMap(({ name, result }) => (result === 'skipped' ? [] : [name])));
  const counts = { passed: 0, failed: 0, skipped: 0 };
  const lines = new Set();
  for (const { name, result } of outcomes) {
    const neverRan = !ran.has(name);
    counts[neverRan && strict ? 'failed' : result]++;
    if (neverRan) lines.add(`${strict ? 'failed, because it was skipped' : 'skipped'}: ${name}`);
    if (result === 'failed') lines.add(`failed: ${name}`);
  }
  lines.add(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
  return { text: [...lines].join('\n'), ok: counts.failed === 0 };
}
