// The same handlers as go/handlers.go.
import { once } from 'node:events';
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as http from '../../../src-main/http/index.ts';
import { tempDir } from '../../support/cleanup.ts';

export function listed(source) {
  const lines = [...new Set(source.keys())].map((name) => {
    const values = source instanceof URLSearchParams ? source.getAll(name) : source.values(name);
    return `${name}=${values.join('|')}\n`;
  });
  return lines.sort().join('');
}

const COOKIE = { path: '/a', domain: '.shop.test', maxAge: 60, httpOnly: true, secure: true, sameSite: 'Lax' };

async function steps(w, r) {
  for (const step of (r.url.rawQuery ?? '').split('&')) {
    const [verb, ...rest] = step.split('=');
    const text = decodeURIComponent(rest.join('='));
    const [, name, value] = /^([^:]*):?(.*)$/s.exec(text);
    const number = Number(text);
    const actions = {
      set: () => w.header.set(name, value),
      add: () => w.header.add(name, value),
      omit: () => w.header.set(name, []),
      late: () => w.header.set(http.TrailerPrefix + name, value),
      status: () => w.writeHeader(number),
      write: () => w.write(text).catch(() => {}),
      hex: () => w.write(Buffer.from(text, 'hex')),
      fill: () => w.write('x'.repeat(number)),
      flush: () => w.flush(),
      read: () => r.body.bytes().catch(() => {}),
      echo: async () => w.write(await r.body.bytes()),
      close: () => r.body.close(),
      throw: () => Promise.reject(new Error('thrown on purpose')),
      abort: () => Promise.reject(http.ErrAbortHandler),
      error: () => http.error(w, 'it failed', number),
      redirect: () => http.redirect(w, r, text, 302),
      cookie: () => http.setCookie(w, { name, value, expires: new Date(2e12), ...COOKIE }),
      content: () => http.serveContent(w, r, text, new Date(1e12), '0123456789'),
      hijack() {
        const { socket } = w.hijack();
        socket.end(text, () => socket.destroy());
      },
    };
    await actions[verb]?.();
  }
}

async function describe(w, r) {
  const body = await r.body.text().catch(() => undefined);
  if (body === undefined) return http.error(w, 'unreadable', 422);
  const { username = '', password = '' } = r.basicAuth() ?? {};
  w.write(`${r.method} ${r.requestUri} ${r.proto}\nhost=${r.host} path=${r.url.path} query=${r.url.rawQuery ?? ''} `);
  w.write(`length=${r.contentLength} close=${r.close} auth=${username}:${password}\n`);
  w.write(Buffer.from(listed(r.header), 'latin1'));
  w.write(`body=${body}\n${listed(r.trailer)}`);
  for (const { name, value } of r.cookies()) w.write(`cookie ${name}=${value}\n`);
}

async function form(w, r) {
  const [{ status }] = await Promise.allSettled([r.parseForm()]);
  await w.write(`failed=${status === 'rejected'}\n${listed(r.form)}--\n${listed(r.postForm)}`);
}

async function upload(w, r) {
  const parsed = await r.parseMultipartForm(8).catch(() => undefined);
  if (parsed === undefined) return http.error(w, 'bad form', 400);
  await w.write(listed(r.postForm));
  for (const file of parsed.file.get('file') ?? []) {
    await w.write(`${file.filename} ${file.size} ${await file.open().text()}\n`);
  }
}

/** `/proxied/` passes requests back to the server itself, through `transport`. */
export function handlers(folder, transport) {
  const mux = new http.ServeMux();
  for (const pattern of ['/exact', '/tree/', '/tree/deep/', '/both', '/both/', 'other.test/', 'other.test/tree/']) {
    mux.handleFunc(pattern, (w) => w.write(pattern));
  }
  mux.handleFunc('/do', steps);
  mux.handleFunc('/describe/', describe);
  mux.handleFunc('/form', form);
  mux.handleFunc('/upload', upload);
  mux.handle('/semicolons', http.allowQuerySemicolons(form));
  mux.handle('/limited', http.maxBytesHandler(describe, 5));
  mux.handle('/stripped/', http.stripPrefix('/stripped', describe));
  mux.handle('/moved', http.redirectHandler('/exact', 308));
  mux.handle('/files/', http.stripPrefix('/files', http.fileServer(new http.Dir(folder))));
  mux.handleFunc('/one/', (w, r) => http.serveFile(w, r, join(folder, 'page.html')));
  mux.handle('/prompt', http.timeoutHandler(steps, 60_000, 'late'));
  const never = (_w, r) => once(r.signal, 'abort');
  mux.handle('/slow', http.timeoutHandler(never, 1, 'late'));
  const proxy = (w, r) =>
    http.newSingleHostReverseProxy(`http://${r.localAddr}`, { transport, errorLog() {} }).serveHTTP(w, r);
  mux.handle('/proxied/', http.stripPrefix('/proxied', proxy));
  return mux;
}

/** The folder that both servers serve. */
export function servedFolder() {
  const folder = join(tempDir(), 'www');
  const files = {
    '../secret': 'not served',
    'page.html': '<p>page</p>',
    'style.css': 'p{}',
    unnamed: '%PDF-1.7',
    empty: '',
    large: 'abcdefghij'.repeat(20_000),
    'site/index.html': '<p>index</p>',
    'list/a b.css': '',
    'list/c#d.css': '',
    'list/é.css': '',
    'list/sub/e&f.css': '',
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  for (const name of [...Object.keys(files), '.', 'list']) utimesSync(join(folder, name), 1e9, 1e9);
  return folder;
}
