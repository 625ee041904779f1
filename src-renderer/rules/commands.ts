import type { Command } from '../commands/command.ts';

export const ruleCommands: readonly Command[] = [];
