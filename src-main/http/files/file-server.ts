import { posix, resolve } from 'node:path';
import { errorCode } from '../../../src-shared/failure.ts';
import { statusText } from '../../wire/status-text.ts';
import { escapeMarkup } from '../message/markup.ts';
import { escapePath } from '../message/percent-encoding.ts';
import type { Request } from '../message/request.ts';
import { cleanPath } from '../routing/clean-path.ts';
import { error, notFound } from '../routing/replies.ts';
import type { Handler, ResponseWriter } from '../server/handler.ts';
import { Dir, type File, type FileSystem, openNative } from './file-system.ts';
import { checkConditions, serveContent } from './serve-content.ts';

const INDEX = 'index.html';

/** The cause stays here: it would tell a client the paths of this computer. */
function refuse(w: ResponseWriter, cause: unknown): void {
  const code = errorCode(cause) ?? '';
  if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP'].includes(code)) notFound(w);
  else {
    const status = code === 'EACCES' || code === 'EPERM' ? 403 : 500;
    error(w, `${status} ${statusText(status)}`, status);
  }
}

/** A link to an entry of the current folder, which no name can turn into a link to another site. */
function linkTo(name: string): string {
  return (name.includes(':') ? './' : '') + escapePath(name);
}

/** The location stays relative, because `stripPrefix` may have hidden the start of the path. */
function moveTo(w: ResponseWriter, { url }: Request, location: string): void {
  w.header.set('Location', url.rawQuery ? `${location}?${url.rawQuery}` : location);
  w.writeHeader(301);
}

async function list(w: ResponseWriter, r: Request, folder: File): Promise<void> {
  const entries = await folder.readDir().catch((cause: unknown) => refuse(w, cause));
  if (entries === undefined || checkConditions(w, r, folder.modTime) === undefined) return;
  const lines = entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, isDirectory }) => (isDirectory ? `${name}/` : name))
    .map((name) => `<a href="${escapeMarkup(linkTo(name))}">${escapeMarkup(name)}</a>\n`);
  w.header.set('Content-Type', 'text/html; charset=utf-8');
  await w.write(`<pre>\n${lines.join('')}</pre>\n`);
}

async function serveFolder(w: ResponseWriter, r: Request, system: FileSystem, name: string, folder: File) {
  const index = await system.open(`${name.replace(/\/$/, '')}/${INDEX}`).catch(() => undefined);
  try {
    await (index?.isDirectory === false ? serveContent(w, r, INDEX, index.modTime, index) : list(w, r, folder));
  } finally {
    await index?.close();
  }
}

/** `slashMatters` redirects a file that was asked for with a closing slash. */
async function serveName(w: ResponseWriter, r: Request, system: FileSystem, name: string, slashMatters: boolean) {
  const path = slashMatters && !r.url.path.startsWith('/') ? `/${r.url.path}` : r.url.path;
  if (path.endsWith(`/${INDEX}`)) return moveTo(w, r, './');
  let file: File;
  try {
    file = await system.open(name);
  } catch (cause) {
    return refuse(w, cause);
  }
  try {
    const base = posix.basename(path);
    if (file.isDirectory && !path.endsWith('/')) moveTo(w, r, `${linkTo(base) || '.'}/`);
    else if (file.isDirectory) await serveFolder(w, r, system, name, file);
    else if (!slashMatters || !path.endsWith('/')) await serveContent(w, r, name, file.modTime, file);
    else if (base === '') notFound(w);
    else moveTo(w, r, `../${escapePath(base)}`);
  } finally {
    await file.close();
  }
}

/** Serves a folder, or any `FileSystem`. A folder gives its `index.html`, or else a listing. */
export function fileServer(root: FileSystem | string): Handler {
  const system = typeof root === 'string' ? new Dir(root) : root;
  return { serveHTTP: (w, r) => serveName(w, r, system, cleanPath(r.url.path).replace(/(.)\/$/, '$1'), true) };
}

/** Serves the file or folder `name`, which is trusted. A request whose own path has a `..` segment gets a 400. */
export async function serveFile(w: ResponseWriter, r: Request, name: string): Promise<void> {
  if (r.url.path.split(/[/\\]/).includes('..')) error(w, 'the path holds a ".." segment', 400);
  else await serveName(w, r, { open: openNative }, resolve(name), false);
}
