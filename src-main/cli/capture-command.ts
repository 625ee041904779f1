import type { Command } from 'commander';

export function addCaptureCommand(_program: Command): void {}
