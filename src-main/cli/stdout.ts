const GATHERED_LENGTH = 64 * 1024;

function write(output: string | Uint8Array): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(output, (error) => resolve(!error)));
}

/** Writes to stdout no faster than it is read, and stops when its reader has gone. */
export async function print(output: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>): Promise<void> {
  let text = '';
  for await (const part of output) {
    if (typeof part === 'string') {
      text += part;
      if (text.length < GATHERED_LENGTH) continue;
    }
    if (text !== '' && !(await write(text))) return;
    text = '';
    if (typeof part !== 'string' && !(await write(part))) return;
  }
  if (text !== '') await write(text);
}
