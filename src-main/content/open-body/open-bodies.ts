import { createHash } from 'node:crypto';
import type { BodyRange, Entries, Extent, Form, ProtoFiles, Split } from '../../../src-shared/content.ts';
import type { BodyQuery, BodySource } from '../../../src-shared/ipc/content-calls.ts';
import type { Job } from '../../threads/thread-protocol.ts';
import { searchBytes } from '../body-search.ts';
import { jsonMembers } from '../layout/json-members.ts';
import { ProtoSchemas } from '../protobuf/proto-schemas.ts';
import { capturedOrigin, entryOrigin } from './body-origins.ts';
import { type LiveBytes, readArrived, settle } from './live-bytes.ts';
import { OpenBody } from './open-body.ts';
import { saveBytes } from './save-bytes.ts';
import { WireBytes } from './stored-bytes.ts';

/** A window that is reloaded closes nothing, so past this many the oldest is closed for it. */
const MAX_OPEN_BODIES = 32;
const CHANGE_MS = 60;
/** How long an answer waits for work that would complete it. */
const PATIENCE_MS = 250;

interface Opening {
  readonly body: number;
  readonly source: BodySource;
  readonly messageType?: string | undefined;
  readonly capturePath: string;
  /** For what is too large to decode in memory. */
  readonly folder: string;
}

interface Range {
  readonly body: number;
  readonly start: number;
  readonly length: number;
}

function waitBriefly(work: LiveBytes, signal: AbortSignal, enough: () => boolean): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  return settle(work, signal, () => enough() || performance.now() > deadline);
}

/** The calls of the thread that decodes for the window. `changed` is told of each open body that has more to read. */
export function openBodies(changed: (body: number) => void) {
  const bodies = new Map<number, { readonly body: OpenBody; readonly watch: NodeJS.Timeout }>();
  let schemas = new ProtoSchemas([]);

  function get(id: number): OpenBody {
    const open = bodies.get(id);
    if (open === undefined) throw new Error('the body is no longer open');
    return open.body;
  }

  function close({ body }: { body: number }): void {
    const open = bodies.get(body);
    bodies.delete(body);
    clearInterval(open?.watch);
    open?.body.release();
  }

  return {
    close,

    closeAll(_: undefined): void {
      for (const body of bodies.keys()) close({ body });
    },

    open({ body: id, source, messageType, capturePath, folder }: Opening): void {
      const origin =
        source.kind === 'entry'
          ? entryOrigin(get(source.body), source.split, source.index)
          : capturedOrigin(capturePath, source, schemas);
      const chosen = messageType === undefined ? origin.messageType : schemas.typeNamed(messageType);
      const body = new OpenBody({ ...origin, messageType: chosen }, folder);
      let told = body.progress();
      const watch = setInterval(() => {
        const before = told;
        try {
          told = body.progress();
        } catch {
          // The window learns the cause from its next call.
          clearInterval(watch);
          told = '';
        }
        if (told !== before) changed(id);
      }, CHANGE_MS);
      bodies.set(id, { body, watch });
      const [oldest = id] = bodies.keys();
      if (bodies.size > MAX_OPEN_BODIES) close({ body: oldest });
    },

    describe: ({ body }: { body: number }) => get(body).describe(),

    async read(args: Range & { form: Form; wait: boolean }, job: Job): Promise<BodyRange> {
      const { form, start, length, wait } = args;
      const body = get(args.body);
      const bytes = await body.form(form);
      await (wait ? settle : waitBriefly)(bytes, body.signal, () => bytes.extent().size > start + length);
      const extent = bytes.extent();
      const copy = new Uint8Array(bytes.read(start, Math.min(extent.size, start + length)));
      job.transfer(copy.buffer);
      return { ...extent, bytes: copy };
    },

    async search({ body: id, form, query, from }: { body: number; form: Form; query: BodyQuery; from: number }) {
      const body = get(id);
      const bytes = await body.form(form);
      await waitBriefly(bytes, body.signal, () => bytes.extent().size > from + 1024 ** 2);
      return searchBytes(bytes, query, from);
    },

    async jsonMembers({ body: id, container, from }: { body: number; container: number; from?: number | undefined }) {
      const body = get(id);
      const text = await body.form('text');
      await settle(text, body.signal);
      return jsonMembers(text, container, from, body.signal);
    },

    async entries(args: { body: number; split: Split; offset: number; limit: number }): Promise<Entries> {
      const { split, offset, limit } = args;
      const body = get(args.body);
      const list = body.list(split);
      await waitBriefly(list.index, body.signal, () => list.count >= offset + limit);
      const { ended, notes } = list.index.extent();
      const length = Math.min(limit, list.count - offset);
      const entries = Array.from({ length }, (_, at) => body.entry(split, offset + at));
      return { count: list.count, ended, notes, entries };
    },

    wirePieces({ body, start, length }: Range) {
      const { stored } = get(body).origin;
      return stored instanceof WireBytes ? stored.pieces(start, start + length) : [];
    },

    async digest({ body: id }: { body: number }): Promise<string> {
      const body = get(id);
      const hash = createHash('sha256');
      for await (const bytes of readArrived(await body.form('bytes'), body.signal)) hash.update(bytes);
      return hash.digest('hex');
    },

    async save({ body: id, form, path }: { body: number; form: Form; path: string }, job: Job): Promise<Extent | null> {
      const body = get(id).hold();
      try {
        const bytes = await body.form(form);
        await settle(bytes, job.signal);
        const extent = bytes.extent();
        return { ...extent, size: await saveBytes(bytes, path, job.signal) };
      } catch (error) {
        if (job.signal.aborted) return null;
        throw error;
      } finally {
        body.release();
      }
    },

    /** Throws, and keeps the files in use, if one of `required` cannot be read. */
    useProtoFiles({ paths, required }: { paths: readonly string[]; required: readonly string[] }): ProtoFiles {
      const loaded = new ProtoSchemas(paths);
      for (const path of required) if (loaded.refused.has(path)) throw new Error(loaded.refused.get(path));
      schemas = loaded;
      return schemas.report;
    },
  };
}
