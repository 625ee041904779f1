import type { Mount } from '../shell/mount.ts';
import { formatCommands } from './commands.ts';

export const formatMount: Mount = { commands: formatCommands };
