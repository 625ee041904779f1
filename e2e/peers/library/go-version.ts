import { runProgram, succeeded } from '../../support/programs.ts';

const { stdout } = await succeeded(runProgram('go', ['version']));

/** Go's own bytes change from version to version, so a comparison with them holds for one. */
export const otherGo = !/ go1\.19\b/.test(stdout);
if (otherGo) console.warn(`The comparison with Go 1.19 is skipped: this is ${stdout.trim()}`);
