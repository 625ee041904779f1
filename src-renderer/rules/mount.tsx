import type { Mount } from '../shell/mount.ts';
import { ruleCommands } from './commands.ts';

export const ruleMount: Mount = { commands: ruleCommands };
