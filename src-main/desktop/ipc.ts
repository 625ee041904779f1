import { type IpcMainInvokeEvent, ipcMain, type WebContents } from 'electron';
import { messageOf } from '../../src-shared/failure.ts';
import { answerCall, type Handlers } from '../../src-shared/ipc/call.ts';
import { type Answer, CALL_CHANNEL } from '../../src-shared/ipc/desktop-bridge.ts';
import { desktopCalls } from '../../src-shared/ipc/desktop-calls.ts';
import type { ThreadedInspector } from '../inspector/threaded-inspector.ts';
import { PAGE_URL } from './page-origin.ts';

export type DesktopHandlers = Handlers<typeof desktopCalls>;

/** Answers the calls of the window's top frame, after checking their arguments, and those of nothing else. */
export function answerWindow(
  page: () => WebContents | undefined,
  desktop: DesktopHandlers,
  inspector: ThreadedInspector,
): void {
  function dispatch({ sender, senderFrame }: IpcMainInvokeEvent, name: unknown, args: unknown): unknown {
    if (sender !== page() || senderFrame?.parent !== null || senderFrame.url !== PAGE_URL)
      throw new Error("only Roundtrip's own window may call");
    if (typeof name !== 'string') throw new Error('a call needs a name');
    return Object.hasOwn(desktopCalls, name)
      ? answerCall(desktopCalls, desktop, name, args)
      : inspector.dispatch(name, args);
  }
  ipcMain.handle(CALL_CHANNEL, async (event, name: unknown, args: unknown, asJson: unknown): Promise<Answer> => {
    try {
      const value = await dispatch(event, name, args);
      return { value: asJson === true ? JSON.stringify(value) : value };
    } catch (error) {
      return { error: messageOf(error) };
    }
  });
}
