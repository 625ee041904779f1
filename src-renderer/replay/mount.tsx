import type { Mount } from '../shell/mount.ts';
import { replayCommands } from './commands.ts';

export const replayMount: Mount = { commands: replayCommands };
