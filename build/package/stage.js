import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readJson, root } from '../checkout.js';
import { author } from './electron-builder.js';

/**
 * The folders of these packages and of all that they need, found as Node would find them.
 * @param {Record<string, Record<string, object | undefined>>} locked the lock file's packages
 * @param {string[]} names
 */
export function dependencyFolders(locked, names) {
  /** @type {Set<string>} */
  const found = new Set();
  /** @param {string} from @param {string} name */
  function add(from, name) {
    const folder = `${from}${from && '/'}node_modules/${name}`;
    const entry = locked[folder];
    if (!entry && from) add(from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))), name);
    if (!entry || entry.dev || found.has(folder)) return;
    found.add(folder);
    const needs = { ...entry.dependencies, ...entry.optionalDependencies, ...entry.peerDependencies };
    for (const next of Object.keys(needs)) add(folder, next);
  }
  for (const name of names) add('', name);
  return [...found].sort();
}

/** A package's name, version and licence, with the text that it ships. @param {string} folder */
function noticeOf(folder) {
  const { name, version, license } = readJson(folder, 'package.json');
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`## ${name} - ${version} (${license})`, ...texts].join('\n\n');
}

/** Vite lists what it bundled, under a heading of its own. @param {string} part */
function bundledNotices(part) {
  const text = readFileSync(join(root, 'out', part, 'LICENSES.md'), 'utf8');
  return text.includes('\n## ') ? text.slice(text.indexOf('\n## ')).trim() : '';
}

/** Leaves out nested packages, which are copied in their own right, and other platforms' binaries. @param {string} path */
function isNeeded(path) {
  if (basename(path) === 'node_modules' || /\.(c|h|cpp|map|d\.[cm]?ts)$/.test(path)) return false;
  const platform = /[\\/]prebuilds[\\/]([^\\/]+)/.exec(path)?.[1];
  return platform === undefined || platform === `${process.platform}-${process.arch}`;
}

/**
 * Lays out the app as it is packaged: the build, the packages that it loads, and a manifest without Electron, which
 * electron-builder refuses as a dependency. Gives the path of the licence notices, which lie beside the app.
 * @param {string} app the folder to make
 */
export function stage(app) {
  rmSync(app, { recursive: true, force: true });
  mkdirSync(app, { recursive: true });
  const { name, productName, version, description, type, main, dependencies } = readJson(root, 'package.json');
  const { electron: _, ...loaded } = dependencies;
  for (const part of ['main', 'preload', 'renderer']) {
    cpSync(join(root, 'out', part), join(app, 'out', part), { recursive: true });
  }
  const folders = dependencyFolders(readJson(root, 'package-lock.json').packages, Object.keys(loaded)).filter(
    (folder) => existsSync(join(root, folder)),
  );
  for (const folder of folders) cpSync(join(root, folder), join(app, folder), { recursive: true, filter: isNeeded });

  // electron-builder does not follow peer dependencies, so the manifest names every package at the top level.
  const topLevel = folders.filter((folder) => folder.lastIndexOf('node_modules/') === 0);
  const versions = topLevel.map((folder) => [folder.slice('node_modules/'.length), '*']);
  const manifest = { name, productName, version, description, author, type, main };
  writeFileSync(join(app, 'package.json'), JSON.stringify({ ...manifest, dependencies: Object.fromEntries(versions) }));

  const notices = join(app, '..', 'THIRD-PARTY-LICENSES.md');
  const sections = [
    "# Third-party licences\n\nElectron's and Chromium's are in files of their own, beside the executable.",
    ...folders.map((folder) => noticeOf(join(root, folder))),
    ...['main', 'renderer'].map(bundledNotices),
  ];
  writeFileSync(notices, `${sections.join('\n\n')}\n`);
  return notices;
}
