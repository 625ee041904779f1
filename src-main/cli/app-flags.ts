import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command } from 'commander';
import type { NetworkOverrides } from '../devices/network-overrides.ts';
import {
  addListenFlags,
  addUpstreamFlags,
  type ListenFlags,
  networkOverrides,
  type UpstreamFlags,
} from './network-flags.ts';
import type { CommonOptions } from './usage.ts';

export interface AppArguments {
  /** An absolute path. */
  readonly file: string | undefined;
  readonly dataDir: string | undefined;
  readonly address: { readonly host: string | undefined; readonly port: number | undefined };
  readonly network: NetworkOverrides;
}

/** Electron and Chromium read these from the same command line. */
const RUNTIME_SWITCH =
  /^(--(no-sandbox|inspect|remote-debugging|enable-|disable-|ozone-|force-|lang=|gtk-|use-|js-flags|password-store|updated$)|-psn_)/;

/** The flags that the app and the command that opens it share. */
export function addAppFlags(command: Command): Command {
  return addUpstreamFlags(addListenFlags(command));
}

/** Why a path cannot be opened, if it cannot. */
export function faultOfFile(path: string): string | undefined {
  if (!existsSync(path)) return `cannot open ${path}: there is no such file`;
  return statSync(path).isDirectory() ? `cannot open ${path}: it is a folder` : undefined;
}

/** Reads the desktop app's own command line. A wrong call is printed, and thrown as a `CommanderError`. */
export function parseAppArguments(args: readonly string[], version: string): AppArguments {
  const command = addAppFlags(new Command('roundtrip'))
    .version(version)
    .argument('[file]', 'a capture to open, or a HAR file to import')
    .option('--data-dir <folder>', 'where the CA, settings and captures are kept')
    .exitOverride()
    .parse(
      args.filter((arg) => !RUNTIME_SWITCH.test(arg)),
      { from: 'user' },
    );
  const flags = command.opts<ListenFlags & UpstreamFlags & CommonOptions>();
  const [file] = command.args;
  return {
    file: file === undefined ? undefined : resolve(file),
    dataDir: flags.dataDir,
    address: { host: flags.host, port: flags.port },
    network: networkOverrides(flags),
  };
}
