import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readJson, root } from '../checkout.js';
import { run } from '../machine/commands.js';
import { windowNeeds } from '../machine/system-packages.js';
import { author, executableName, fileTypes } from './electron-builder.js';

const home = 'opt/Roundtrip';

/** @param {Record<string, string>} values @param {string} separator */
const lines = (values, separator) =>
  Object.entries(values)
    .map(([name, value]) => `${name}${separator}${value}\n`)
    .join('');

/** The files that make the folder a package, a menu entry and the opener of its file types, by path. */
function describingFiles() {
  const { name, productName, version, description } = readJson(root, 'package.json');
  const control = {
    Package: name,
    Version: version,
    Architecture: process.arch === 'x64' ? 'amd64' : process.arch,
    Maintainer: author,
    Section: 'devel',
    Priority: 'optional',
    Depends: Object.values(windowNeeds)
      .map((library) => `${library}t64 | ${library}`)
      .join(', '),
    Description: description,
  };
  const entry = {
    Type: 'Application',
    Name: productName,
    Comment: description,
    Exec: `/${home}/${executableName} %f`,
    Icon: name,
    StartupWMClass: productName,
    Categories: 'Development;',
    MimeType: fileTypes.map(({ mimeType }) => `${mimeType};`).join(''),
  };
  const types = fileTypes.map(
    (type) =>
      `  <mime-type type="${type.mimeType}"><comment>${type.name}</comment><glob pattern="*.${type.ext}"/></mime-type>\n`,
  );
  return {
    'DEBIAN/control': lines(control, ': '),
    [`usr/share/applications/${name}.desktop`]: `[Desktop Entry]\n${lines(entry, '=')}`,
    [`usr/share/mime/packages/${name}.xml`]: `<?xml version="1.0" encoding="UTF-8"?>\n<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">\n${types.join('')}</mime-info>\n`,
    [`usr/share/icons/hicolor/scalable/apps/${name}.svg`]: readFileSync(join(import.meta.dirname, 'icon.svg'), 'utf8'),
  };
}

/**
 * Makes a .deb of the unpacked app.
 * @param {string} unpacked
 * @param {string} file
 * @param {string[]} compression dpkg-deb's flags
 */
export async function buildDebianPackage(unpacked, file, compression) {
  const tree = `${file}.tree`;
  rmSync(tree, { recursive: true, force: true });
  cpSync(unpacked, join(tree, home), { recursive: true });
  for (const [path, text] of Object.entries(describingFiles())) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), text);
  }
  mkdirSync(join(tree, 'usr/bin'));
  symlinkSync(`/${home}/${executableName}`, join(tree, 'usr/bin', executableName));
  await run(['chmod', '-R', 'u=rwX,go=rX', tree]);
  // Where users may not make namespaces, Chromium's sandbox needs this helper to be set-user-ID root.
  chmodSync(join(tree, home, 'chrome-sandbox'), 0o4755);
  await run(['dpkg-deb', '--root-owner-group', ...compression, '--build', tree, file]);
  rmSync(tree, { recursive: true });
}
