import { join } from 'node:path';
import { z } from 'zod';
import { type ReplayTab, replayTabSchema } from '../../src-shared/ipc/replay-calls.ts';
import { StoredDocument } from '../storage/stored-document.ts';

const SAVE_DELAY_MS = 500;

const schema = z.object({ tabs: z.array(replayTabSchema), activeId: z.string().nullable() });

type Tabs = z.infer<typeof schema>;

/** The open tabs, in the data folder. Typing changes them often, so they are written a moment later, and on close. */
export class DraftStore {
  readonly #document: StoredDocument<Tabs>;
  #tabs: Tabs | undefined;
  #unsaved = false;
  #timer: NodeJS.Timeout | undefined;
  #fault: unknown;

  constructor(dataDir: string) {
    this.#document = new StoredDocument(join(dataDir, 'drafts.json'), { name: 'the drafts', version: 1, schema });
  }

  /** Throws if the file is damaged or from a newer Roundtrip. It is then never written. */
  read(): Tabs {
    this.#tabs ??= this.#document.read() ?? { tabs: [], activeId: null };
    return this.#tabs;
  }

  /** Throws if the write before this one failed. The change is kept all the same, and writing is tried again. */
  update(order: readonly string[], activeId: string | null, changed: readonly ReplayTab[]): void {
    const known = new Map([...this.read().tabs, ...changed].map((tab) => [tab.id, tab]));
    this.#tabs = { tabs: order.flatMap((id) => known.get(id) ?? []), activeId };
    this.#unsaved = true;
    this.#timer ??= setTimeout(() => {
      try {
        this.flush();
      } catch (error) {
        this.#fault = error;
      }
    }, SAVE_DELAY_MS);
    const fault = this.#fault;
    this.#fault = undefined;
    if (fault !== undefined) throw fault;
  }

  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#unsaved) this.#document.write(this.read());
    this.#unsaved = false;
  }
}
