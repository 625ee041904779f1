import type { Command } from '../commands/command.ts';

export const replayCommands: readonly Command[] = [];
