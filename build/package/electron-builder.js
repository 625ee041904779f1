import { join } from 'node:path';

/** The name of the packaged executable. `roundtrip` is left to the command line. */
export const executableName = 'roundtrip-desktop';

export const author = 'The Roundtrip project';

export const fileTypes = [
  {
    ext: 'rtcap',
    name: 'Roundtrip capture',
    mimeType: 'application/x-roundtrip-capture',
    role: 'Editor',
    rank: 'Owner',
  },
  { ext: 'har', name: 'HTTP Archive', mimeType: 'application/har+json', role: 'Viewer', rank: 'Alternate' },
];

/** @type {import('electron-builder').Configuration} */
export const configuration = {
  appId: 'app.roundtrip.desktop',
  icon: join(import.meta.dirname, 'icon.png'),
  fileAssociations: fileTypes,
  // SQLite comes prebuilt over N-API, so one binary serves every Electron.
  npmRebuild: false,
  asarUnpack: ['**/*.node'],
  electronLanguages: ['en-US', 'en'],
  publish: null,
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
    // Flipping a fuse breaks the signature, without which an Apple Silicon Mac starts nothing.
    resetAdHocDarwinSignature: true,
  },
  // The archive and the .deb are made from the folder with the system's own tools, which need no download.
  linux: { target: 'dir', executableName, category: 'Development' },
  mac: {
    target: 'dmg',
    category: 'public.app-category.developer-tools',
    extendInfo: {
      NSLocalNetworkUsageDescription: 'Roundtrip forwards traffic for the devices that you point at it.',
    },
  },
  win: { target: 'nsis' },
  // electron-builder registers file types only in an installation for the whole machine.
  nsis: { oneClick: false, perMachine: true },
};
