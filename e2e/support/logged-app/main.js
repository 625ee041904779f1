// The built app, with a copy of its stderr in a file. Playwright reads the pipe itself until it has attached, which is
// too late for the line that names the port.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { app } from 'electron';

const write = process.stderr.write.bind(process.stderr);
/** @param {string | Uint8Array} text @param {never[]} rest */
const writeAndLog = (text, ...rest) => {
  appendFileSync(String(process.env.STDERR_LOG), text);
  return write(text, ...rest);
};
Object.assign(process.stderr, { write: writeAndLog });

const root = join(import.meta.dirname, '..', '..', '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
Object.assign(app, { getAppPath: () => root, getVersion: () => manifest.version });
await import(pathToFileURL(join(root, manifest.main)).href);
