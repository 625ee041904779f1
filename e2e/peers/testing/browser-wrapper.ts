import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { findProgram } from '../../../build/machine/commands.js';
import { onCleanUp, tempDir, tempFile } from '../../support/cleanup.ts';

/**
 * A program named chromium that runs the real one with the arguments that it is given, but opens `url` in place of
 * the start page. `prefix` must put it on a test host, because a browser makes requests of its own.
 */
export function browserWrapper(prefix: string[], url: string, more: string[] = []) {
  const record = tempFile('started');
  const executable = tempFile(
    'chromium',
    `#!/bin/bash
    printf '%s\\n' $$ "$@" > '${record}'
    HOME='${tempDir()}' exec ${prefix.join(' ')} '${findProgram('chromium')}' "\${@:1:$#-1}" --disable-gpu ${more.join(' ')} '${url}'`,
  );
  chmodSync(executable, 0o755);
  const started = () => readFileSync(record, 'utf8').trim().split('\n');
  let quitting = false;
  function quit() {
    if (!quitting && existsSync(record)) process.kill(Number(started()[0]), 'SIGTERM');
    quitting = true;
  }
  onCleanUp(quit);
  return { executable, quit, args: () => started().slice(1) };
}
