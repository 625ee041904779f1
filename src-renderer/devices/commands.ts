import type { Command } from '../commands/command.ts';

export const deviceCommands: readonly Command[] = [];
