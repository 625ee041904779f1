import type { Command } from 'commander';

export function addCaCommand(_program: Command): void {}
