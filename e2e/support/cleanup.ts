import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending: (() => void)[] = [];

/** Registers work for the end of the test file, or of the process, whatever way the tests end. */
export function onCleanUp(work: () => void): void {
  pending.push(work);
}

export function cleanUp(): void {
  for (const work of pending.splice(0).reverse()) work();
}

process.once('exit', cleanUp);

/** A new empty folder that is removed at clean-up. */
export function tempDir(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'roundtrip-test-')));
  onCleanUp(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A path in a folder of its own. The file is made only if there is `content`. */
export function tempFile(name: string, content?: string | Uint8Array): string {
  const file = join(tempDir(), name);
  if (content !== undefined) writeFileSync(file, content);
  return file;
}
