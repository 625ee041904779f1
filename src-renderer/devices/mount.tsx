import type { Mount } from '../shell/mount.ts';
import { deviceCommands } from './commands.ts';

export const deviceMount: Mount = { commands: deviceCommands };
