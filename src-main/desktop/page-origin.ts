import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { app, protocol, type Session } from 'electron';

const SCHEME = 'app';
const PAGE_FOLDER = join(import.meta.dirname, '..', 'renderer');
const developmentUrl = app.isPackaged ? undefined : process.env.ELECTRON_RENDERER_URL;

/** The only address that the window ever shows. */
export const PAGE_URL = new URL(developmentUrl ?? `${SCHEME}://roundtrip/`).href;

// Styles may be inline because the editor and the preview of a captured page need that. With no source to load from,
// a style can send nothing.
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** Must be called before the app is ready. */
export function registerPageScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

async function pageFile(request: Request): Promise<Response> {
  const { pathname } = new URL(request.url);
  const name = pathname === '/' ? 'index.html' : /^\/(assets\/\w[\w.-]*)$/.exec(pathname)?.[1];
  const bytes = name && (await readFile(join(PAGE_FOLDER, name)).catch(() => undefined));
  if (!name || !bytes) return new Response(null, { status: 404 });
  return new Response(new Uint8Array(bytes), {
    headers: {
      'Content-Type': CONTENT_TYPES[extname(name)] ?? 'application/octet-stream',
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
      'X-DNS-Prefetch-Control': 'off',
    },
  });
}

function isOwn(url: string): boolean {
  if (developmentUrl && url.replace(/^ws/, 'http').startsWith(PAGE_URL)) return true;
  return url.startsWith(PAGE_URL) || /^(data|blob|devtools):/.test(url);
}

/** Serves the window's own files, and refuses it every other request, permission and download. */
export function confineSession(session: Session): void {
  session.protocol.handle(SCHEME, pageFile);
  session.webRequest.onBeforeRequest(({ url }, answer) => answer({ cancel: !isOwn(url) }));
  session.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  session.setPermissionCheckHandler(() => false);
  session.on('will-download', (event) => event.preventDefault());
  // The spell checker would download its dictionaries.
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
}
