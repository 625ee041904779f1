import { symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { findProgram } from '../../build/machine/commands.js';
import { fromCondaForge } from '../../build/machine/conda-forge.js';
import { newerPeers } from '../../build/test-needs.js';
import { tempDir } from './cleanup.ts';
import { type ProgramOptions, type ProgramResult, runProgram } from './programs.ts';

/** Debian does not package it. The tests that need it are skipped where it cannot be had. */
export const powerShell = findProgram('pwsh') ?? (await fromCondaForge(newerPeers.powerShell));

/** Runs a script in real PowerShell, which stops at its first error. `curl.exe` is curl on every system. */
export function runPowerShell(script: string, options: ProgramOptions = {}): Promise<ProgramResult> {
  if (!powerShell) throw new Error('There is no PowerShell, and no micromamba to install it.');
  const folder = tempDir();
  const curl = findProgram('curl');
  if (curl && process.platform !== 'win32') symlinkSync(curl, join(folder, 'curl.exe'));
  const file = join(folder, 'script.ps1');
  writeFileSync(file, `$ErrorActionPreference = 'Stop'\n${script}\nexit $LASTEXITCODE\n`);
  const env = {
    PATH: `${folder}${delimiter}${process.env.PATH}`,
    POWERSHELL_TELEMETRY_OPTOUT: '1',
    POWERSHELL_UPDATECHECK: 'Off',
    HOME: folder,
    ...options.env,
  };
  return runProgram(powerShell, ['-NoProfile', '-NonInteractive', '-File', file], { ...options, env });
}
