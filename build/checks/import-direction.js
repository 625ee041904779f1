import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { parseSync, Visitor } from 'vite';

const features = [
  'proxy',
  'certs',
  'capture',
  'replay',
  'rules',
  'content',
  'formats',
  'devices',
  'storage',
  'threads',
];

/** The folders of src-main, lowest first. A folder may import those below it, and features may import each other. */
const layers = [['wire'], ['http'], features, ['inspector'], ['desktop', 'cli']];

/** @param {string} part */
const layerOf = (part) => layers.findIndex((layer) => layer.includes(part));

/** A folder of src-main, or the top folder for the rest. @param {string} path */
function partOf(path) {
  const [top = '', second = ''] = path.split('/');
  return top === 'src-main' ? second : top;
}

/** @param {string} path */
const isTestCode = (path) => /\.test\.tsx?$|(^|\/)testing\//.test(path);

/** @param {string} from a part @param {string} path the imported file */
function faultInFileImport(from, path) {
  const to = partOf(path);
  if (isTestCode(path)) return 'only tests import test code';
  if (to === from || to === 'src-shared' || path === 'package.json' || path.endsWith('?asset')) return undefined;
  if (from === 'src-shared') return 'src-shared imports nothing from the other folders';
  if (from === 'src-renderer') return 'the renderer imports only src-shared';
  // The command finds and starts Electron with the code that `npm start` uses.
  if (from === 'cli' && /^build\/(electron|machine)\//.test(path)) return undefined;
  // The app takes the same flags as the command that opens it.
  if (from === 'desktop' && path === 'src-main/cli/app-flags.ts') return undefined;
  if (features.includes(from) && features.includes(to)) return undefined;
  return layerOf(to) !== -1 && layerOf(to) < layerOf(from) ? undefined : `${from} may not import ${to}`;
}

/** @param {string} from a part @param {string} name the imported package */
function faultInPackageImport(from, name) {
  if (/^electron(\/|$)/.test(name) && from !== 'desktop') return 'only desktop imports electron';
  if (name.includes('sqlite') && (from === 'wire' || from === 'http')) return `${from} knows nothing of capturing`;
  if (isBuiltin(name) && (from === 'src-shared' || from === 'src-renderer')) return `${from} runs without Node`;
  if (/^(node:)?(net|tls|timers)(\/|$)/.test(name) && from === 'wire') return 'wire has no sockets or timers';
  return undefined;
}

/** What a file imports in any way: values, types, re-exports and import(). @param {string} path @param {string} text */
function importsOf(path, text) {
  /** @type {string[]} */
  const found = [];
  /** @param {{ source?: object | null }} node */
  const note = ({ source }) => {
    if (source && 'value' in source && typeof source.value === 'string') found.push(source.value);
  };
  new Visitor({
    ImportDeclaration: note,
    ImportExpression: note,
    ExportAllDeclaration: note,
    ExportNamedDeclaration: note,
    TSImportType: note,
  }).visit(parseSync(path, text).program);
  return found;
}

/** @param {string} path from the top of the checkout, with forward slashes @param {string} text */
function faultsInFile(path, text) {
  const from = partOf(path);
  if (path.startsWith('src-main/') && layerOf(from) === -1) return [`${path}: ${from} is in no layer`];
  return importsOf(path, text).flatMap((specifier) => {
    const fault = specifier.startsWith('.')
      ? faultInFileImport(from, posix.join(posix.dirname(path), specifier))
      : faultInPackageImport(from, specifier);
    return fault ? [`${path} imports ${specifier}: ${fault}`] : [];
  });
}

/** One line for each import of the product's source that points the wrong way. @param {string} checkout */
export function importFaults(checkout) {
  return readdirSync(checkout)
    .filter((top) => top.startsWith('src-'))
    .flatMap((top) =>
      readdirSync(join(checkout, top), { recursive: true, encoding: 'utf8' }).map(
        (path) => `${top}/${path.replaceAll('\\', '/')}`,
      ),
    )
    .filter((path) => /\.[jt]sx?$/.test(path) && !isTestCode(path))
    .flatMap((path) => faultsInFile(path, readFileSync(join(checkout, path), 'utf8')));
}
