import type { Command } from '../commands/command.ts';

export const detailCommands: readonly Command[] = [];
