import type { Mount } from '../shell/mount.ts';
import { detailCommands } from './commands.ts';

export const detailMount: Mount = { commands: detailCommands };
