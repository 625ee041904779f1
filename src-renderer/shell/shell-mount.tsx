import { FileDown } from 'lucide-react';
import { PaletteLayer } from '../commands/palette.tsx';
import { exchangeCommands } from '../exchanges/commands.ts';
import { watchList } from '../exchanges/list-rows.ts';
import { NoteDialogLayer } from '../exchanges/note.tsx';
import { sessionCommands } from '../sessions/commands.ts';
import { DumpDialogLayer } from '../sessions/dump-dialog.tsx';
import { watchLanes } from '../sessions/lane-rows.ts';
import { watchStalls } from '../sessions/stall-count.ts';
import { GeneralSection } from '../settings/general-section.tsx';
import { RecordingSection } from '../settings/recording-section.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { ShellBanners } from './banners.tsx';
import { captureCommands, offerRecentCaptures } from './capture-commands.ts';
import { useCapture, watchCapture } from './capture-status.ts';
import { acceptFiles, addProblem, takeArrivals, useDropping } from './incoming-files.ts';
import { watchListening } from './listening.ts';
import type { Mount } from './mount.ts';
import { PortDialogLayer } from './port-dialog.tsx';
import { forgetRemovalWithCapture } from './undo.ts';
import { windowCommands } from './window-commands.ts';

function Overlay() {
  const dropping = useDropping((state) => state.over);
  return (
    <>
      <PaletteLayer />
      <PortDialogLayer />
      <NoteDialogLayer />
      <DumpDialogLayer />
      {dropping && (
        <div className="drop-target">
          <EmptyState icon={FileDown} title="Drop to open">
            A capture is opened. HAR files and curl commands are imported.
          </EmptyState>
        </div>
      )}
    </>
  );
}

function showNotices(): void {
  useCapture.subscribe(({ status }, { status: before }) => {
    const known = status?.notice === before?.notice && status?.generation === before?.generation;
    if (status?.notice && !known) addProblem(status.notice);
  });
}

export const shellMount: Mount = {
  commands: [...captureCommands, ...windowCommands, ...exchangeCommands, ...sessionCommands],
  async start() {
    offerRecentCaptures();
    forgetRemovalWithCapture();
    watchList();
    watchLanes();
    watchStalls();
    showNotices();
    acceptFiles();
    await Promise.all([watchListening(), watchCapture()]);
    await takeArrivals();
  },
  Overlay,
  Banner: ShellBanners,
  settings: [
    { id: 'general', title: 'General', Content: GeneralSection },
    { id: 'recording', title: 'Recording', Content: RecordingSection },
  ],
};
