import type { LanePage, LaneQuery, LaneRow } from '../../../src-shared/ipc/capture-calls.ts';
import type { CaptureReader } from '../capture-reader.ts';
import { laneBars } from './lane-bars.ts';
import { LaneReach } from './lane-reach.ts';
import { Pace } from './pace.ts';
import { stalledSessions } from './stalled-sessions.ts';

type StoredLane = [id: number, openedAt: number, closedAt: number | null, device: string, destination: string | null];

interface Group {
  readonly name: string;
  /** Positions in the arrays of `Lanes`, newest first. */
  readonly members: number[];
  open: number;
}

const LANE = 'json_array(id, opened_at, closed_at, client_name, destination)';
const LOAD_ROWS = 20_000;
const OPEN = Number.POSITIVE_INFINITY;
const NO_HOST = '(no host)';

/** The sessions as rows to page through. It holds what ordering and grouping need, and reads the rest for each page. */
export class Lanes {
  readonly #reader: CaptureReader;
  readonly #reach: LaneReach;
  #ids: number[] = [];
  #opened: number[] = [];
  #closed: number[] = [];
  #devices: string[] = [];
  #hosts: string[] = [];
  readonly #names = new Map<string, string>();
  /** Positions of the open sessions, by id. */
  readonly #open = new Map<number, number>();
  readonly #touched = new Set<number>();
  #loadedTo = 0;
  #stopped = false;

  constructor(reader: CaptureReader) {
    this.#reader = reader;
    this.#reach = new LaneReach(reader.db);
  }

  touch(ids: readonly number[]): void {
    for (const id of ids) if (this.#open.has(id)) this.#touched.add(id);
  }

  remove(gone: (id: number) => boolean): void {
    const stays = this.#ids.map((id) => !gone(id));
    const keep = <Value>(values: Value[]) => values.filter((_, at) => stays[at]);
    this.#ids = keep(this.#ids);
    this.#opened = keep(this.#opened);
    this.#closed = keep(this.#closed);
    this.#devices = keep(this.#devices);
    this.#hosts = keep(this.#hosts);
    this.#reach.forget(gone);
    this.#open.clear();
    for (const [at, id] of this.#ids.entries()) if (this.#closed[at] === OPEN) this.#open.set(id, at);
  }

  /** Call it before the reader closes. A page that is being read gets no more bars. */
  stop(): void {
    this.#stopped = true;
  }

  async page(query: LaneQuery): Promise<LanePage> {
    this.#update();
    const { limit, groupBy, locate, anchor, collapsed } = query;
    let count = 0;
    const placed = this.#groups(query).map((group) => {
      const shown = groupBy !== 'none' && collapsed.includes(group.name) ? [] : group.members;
      const first = count + (groupBy === 'none' ? 0 : 1);
      count = first + shown.length;
      return { group, shown, first };
    });
    const rowOf = (id: number | null) => {
      const at = id === null ? -1 : this.#ids.lastIndexOf(id);
      const place = at < 0 ? undefined : placed.find(({ shown }) => shown.includes(at));
      return place === undefined ? -1 : place.first + place.shown.indexOf(at);
    };
    const anchored = rowOf(anchor?.id ?? null);
    const shift = anchor === null || anchored < 0 ? 0 : anchored - anchor.index;
    const offset = Math.max(0, query.offset + shift);

    const rows: LaneRow[] = [];
    for (const { group, shown, first } of placed) {
      if (groupBy !== 'none' && first > offset && first <= offset + limit) {
        rows.push({ kind: 'group', name: group.name, sessions: group.members.length, open: group.open });
      }
      for (const at of shown.slice(Math.max(0, offset - first), Math.max(0, offset + limit - first))) {
        const session = this.#reader.session(this.#ids[at] ?? 0);
        if (session !== undefined) rows.push({ kind: 'lane', session, bars: [] });
      }
    }
    const page = { count, offset, shift, located: rowOf(locate), span: this.#span(), openSessions: this.#open.size };
    return { ...page, rows: await this.#withBars(rows, query) };
  }

  /** Busy lanes take tens of milliseconds, which the list of exchanges must not have to wait. */
  async #withBars(rows: readonly LaneRow[], query: LaneQuery): Promise<LaneRow[]> {
    const pace = new Pace(undefined);
    const filled: LaneRow[] = [];
    for (const row of rows) {
      if (pace.due) await pace.rest();
      const readable = row.kind === 'lane' && !this.#stopped;
      filled.push(readable ? { ...row, bars: laneBars(this.#reader, this.#reach, row.session, query) } : row);
    }
    return filled;
  }

  #groups({ groupBy, show }: LaneQuery): Group[] {
    const stalled = show === 'stalled' ? new Set(stalledSessions(this.#reader, Date.now()).ids) : undefined;
    const names = groupBy === 'none' ? undefined : groupBy === 'host' ? this.#hosts : this.#devices;
    const groups = new Map<string, Group>();
    let group: Group | undefined;
    for (let at = this.#ids.length - 1; at >= 0; at--) {
      const closed = this.#closed[at] ?? 0;
      if ((show !== 'all' && closed !== OPEN) || stalled?.has(this.#ids[at] ?? 0) === false) continue;
      const name = names?.[at] ?? '';
      if (group?.name !== name) {
        group = groups.get(name) ?? { name, members: [], open: 0 };
        groups.set(name, group);
      }
      group.members.push(at);
      if (closed === OPEN) group.open++;
    }
    return [...groups.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  #span(): LanePage['span'] {
    if (this.#ids.length === 0) return null;
    let from = OPEN;
    let to = this.#open.size > 0 ? Date.now() : 0;
    for (const at of this.#opened) if (at < from) from = at;
    for (const at of this.#closed) if (at > to && at !== OPEN) to = at;
    return { from, to: Math.max(from, to) };
  }

  #update(): void {
    const { db } = this.#reader;
    const touched = JSON.stringify([...this.#touched]);
    this.#touched.clear();
    for (const lane of db.list<StoredLane>(LANE, 'sessions WHERE id IN (SELECT value FROM json_each(?))', touched)) {
      const at = this.#open.get(lane[0]);
      if (at !== undefined) this.#set(at, lane);
    }
    const removed = this.#reader.removed('session');
    for (let more = true; more; ) {
      const lanes = db.list<StoredLane>(
        LANE,
        `(SELECT * FROM sessions WHERE id > ? ORDER BY id LIMIT ${LOAD_ROWS})`,
        this.#loadedTo,
      );
      for (const lane of lanes) if (!removed(lane[0])) this.#set(this.#ids.length, lane);
      this.#loadedTo = lanes.at(-1)?.[0] ?? this.#loadedTo;
      more = lanes.length === LOAD_ROWS;
    }
  }

  #set(at: number, [id, openedAt, closedAt, device, destination]: StoredLane): void {
    this.#ids[at] = id;
    this.#opened[at] = openedAt;
    this.#closed[at] = closedAt ?? OPEN;
    this.#devices[at] = this.#shared(device);
    this.#hosts[at] = this.#shared(destination?.replace(/:\d+$/, '') ?? NO_HOST);
    if (closedAt === null) this.#open.set(id, at);
    else this.#open.delete(id);
  }

  /** One copy of a name for all the sessions that have it. */
  #shared(name: string): string {
    const known = this.#names.get(name);
    if (known === undefined) this.#names.set(name, name);
    return known ?? name;
  }
}
