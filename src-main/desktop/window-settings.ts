import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../src-shared/failure.ts';
import { THEMES } from '../../src-shared/ipc/desktop-calls.ts';
import { StoredDocument } from '../storage/stored-document.ts';

const schema = z.object({
  theme: z.enum(THEMES).default('system'),
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().min(1), height: z.int().min(1) }).optional(),
  maximized: z.boolean().default(false),
  /** The page's own values, each of which it checks when it reads it. */
  preferences: z.record(z.string(), z.unknown()).default({}),
});

type Settings = z.infer<typeof schema>;

const SAVE_DELAY_MS = 500;

/** What the window remembers. A file that is refused is reported and left as it is, and the defaults hold. */
export class WindowSettings {
  readonly #onProblem: (message: string) => void;
  #document: StoredDocument<Settings> | undefined;
  #value = schema.parse({});
  #timer: NodeJS.Timeout | undefined;

  constructor(dataDir: string, onProblem: (message: string) => void) {
    this.#onProblem = onProblem;
    this.#document = new StoredDocument(join(dataDir, 'window.json'), {
      name: "the window's layout",
      version: 1,
      schema,
    });
    this.#use((document) => {
      this.#value = document.read() ?? this.#value;
    });
  }

  get value(): Readonly<Settings> {
    return this.#value;
  }

  change(changed: Partial<Settings>): void {
    this.#value = { ...this.#value, ...changed };
    this.#timer ??= setTimeout(() => this.flush(), SAVE_DELAY_MS);
  }

  flush(): void {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#use((document) => document.write(this.#value));
  }

  #use(work: (document: StoredDocument<Settings>) => void): void {
    try {
      if (this.#document) work(this.#document);
    } catch (error) {
      this.#document = undefined;
      this.#onProblem(`${messageOf(error)}. Changes to the layout will not be kept.`);
    }
  }
}
