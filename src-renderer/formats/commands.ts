import type { Command } from '../commands/command.ts';

export const formatCommands: readonly Command[] = [];
