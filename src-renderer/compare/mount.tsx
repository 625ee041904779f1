import type { Mount } from '../shell/mount.ts';
import { compareCommands } from './commands.ts';

export const compareMount: Mount = { commands: compareCommands };
