import { call } from '../bridge.ts';
import { attempt } from '../ui/toast.tsx';

/** Asks for a file to send, and does nothing if the user cancels. */
export function chooseFile(onChosen: (path: string) => void): void {
  attempt(async () => {
    const [path] = await call('desktop.chooseFiles', { title: 'Choose a file to send' });
    if (path !== undefined) onChosen(path);
  });
}
