import type { LaneBar, LaneRow } from '../../src-shared/ipc/capture-calls.ts';
import { formatClock, formatDuration } from '../../src-shared/quantities.ts';
import type { Session } from '../../src-shared/session.ts';
import { layOutLane, type PlacedBar } from './lane-layout.ts';
import { type TimeRange, ticksOf } from './time-axis.ts';

const NARROWEST_BAR = 3;

export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly rowHeight: number;
  readonly range: TimeRange;
  readonly now: number;
  /** `y` counts from the top of the ruler, which is one row high. */
  readonly rows: ReadonlyArray<{ readonly y: number; readonly row: LaneRow }>;
  readonly focusedId: number | null;
  /** The value of a CSS token, by its name without the dashes. */
  token(name: string): string;
}

/** Where a bar was drawn. */
export interface BarBox {
  readonly bar: LaneBar;
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

function tickLabel(time: number, stepMs: number): string {
  if (stepMs >= 86_400_000) return new Date(time).toLocaleDateString('en-US', { month: 'short', day: 'numeric' });
  return formatClock(time).slice(0, stepMs >= 60_000 ? 5 : stepMs >= 1000 ? 8 : 12);
}

class Painter {
  readonly boxes: BarBox[] = [];
  readonly #context: CanvasRenderingContext2D;
  readonly #scene: Scene;

  constructor(context: CanvasRenderingContext2D, scene: Scene) {
    this.#context = context;
    this.#scene = scene;
    context.font = `10px ${scene.token('font')}`;
    context.textBaseline = 'middle';
  }

  ruler(): void {
    const { range, width, height, rowHeight } = this.#scene;
    const { stepMs, times } = ticksOf(range, width, 92);
    for (const time of times) {
      this.#fill('border', this.#x(time), 6, 1, height);
      const label = tickLabel(time, stepMs);
      const x = this.#x(time) + 5;
      if (x + this.#context.measureText(label).width < width) this.#text(label, x, rowHeight / 2, 'left');
    }
    this.#context.beginPath();
    this.#context.rect(0, rowHeight, width, height);
    this.#context.clip();
  }

  lane(session: Session, bars: readonly LaneBar[], y: number): void {
    const { range, now, width, rowHeight } = this.#scene;
    const middle = y + rowHeight / 2;
    const end = session.closedAt ?? now;
    if (end < range.from) this.#text(`‹ ${formatDuration(range.from - end)} earlier`, 6, middle, 'left');
    else if (session.openedAt > range.to)
      this.#text(`${formatDuration(session.openedAt - range.to)} later ›`, width - 6, middle, 'right');
    const [left, right] = [this.#x(session.openedAt), this.#x(end)];
    const open = session.closedAt === null;
    const colour = session.failure ? 'danger' : open ? 'accent' : 'border-strong';
    this.#fill(colour, left, middle, right - left, 1);
    this.#fill(colour, left, middle - 2, 1, 5);
    if (open) this.#arrow(right, middle + 0.5);
    else this.#fill(session.failure ? 'danger' : 'text-muted', right, middle - 4, 1, 9);

    const layout = layOutLane(bars, now);
    for (const gap of layout.gaps) {
      const [from, to] = [Math.max(0, this.#x(gap.from)), Math.min(width, this.#x(gap.to))];
      if (to - from > 84)
        this.#text(`idle ${formatDuration(gap.to - gap.from)}`, (from + to) / 2, middle - 6, 'center');
    }
    const pitch = Math.min(13, Math.floor((rowHeight - 4) / layout.tracks));
    const first = Math.round(middle - (pitch * layout.tracks) / 2 + 0.5);
    for (const placed of layout.bars) this.#bar(placed, first + placed.track * pitch, pitch - 1);
  }

  #bar({ bar, phases, from, to }: PlacedBar, top: number, height: number): void {
    const left = this.#x(from);
    // A pixel is left free at the end, so that exchanges that follow each other closely can be told apart.
    const right = Math.max(left + NARROWEST_BAR, this.#x(to) - 1);
    if (right < 0 || left > this.#scene.width) return;
    if (bar.id === this.#scene.focusedId) {
      this.#fill('text', left - 2, top - 2, right - left + 4, height + 4);
      this.#fill('surface', left - 1, top - 1, right - left + 2, height + 2);
    }
    const narrow = right - left <= NARROWEST_BAR;
    // Between a CONNECT's dial and the first request the exchange has not begun, and that stretch stays empty.
    const begun = narrow ? left : Math.min(right - NARROWEST_BAR, this.#x(bar.startedAt));
    this.#fill(narrow || phases.length === 0 ? 'phase-receive' : 'border-strong', begun, top, right - begun, height);
    for (const span of narrow ? [] : phases) {
      const start = Math.min(right - 1, this.#x(bar.startedAt + span.from));
      const end = Math.min(right, this.#x(bar.startedAt + span.to));
      this.#fill(`phase-${span.phase}`, start, top, Math.max(span.phase === 'receive' ? 1 : 0, end - start), height);
    }
    // Taller as well as red.
    if (bar.failed || (bar.status ?? 0) >= 500) this.#fill('danger', right - 3, top - 2, 3, height + 4);
    this.boxes.push({ bar, left, right, top, bottom: top + height });
  }

  #x(time: number): number {
    const { range, width } = this.#scene;
    return Math.round(Math.max(-20, Math.min(width + 20, ((time - range.from) / (range.to - range.from)) * width)));
  }

  #fill(colour: string, x: number, y: number, width: number, height: number): void {
    if (width <= 0) return;
    this.#context.fillStyle = this.#scene.token(colour);
    this.#context.fillRect(x, y, width, height);
  }

  #arrow(x: number, y: number): void {
    const context = this.#context;
    context.fillStyle = this.#scene.token('accent');
    context.beginPath();
    context.moveTo(x, y - 4);
    context.lineTo(x + 6, y);
    context.lineTo(x, y + 4);
    context.fill();
  }

  #text(text: string, x: number, y: number, align: CanvasTextAlign): void {
    this.#context.fillStyle = this.#scene.token('text-muted');
    this.#context.textAlign = align;
    this.#context.fillText(text, x, y);
  }
}

/** Draws the ruler and the lanes' bars, and tells where each bar is. */
export function drawLanes(context: CanvasRenderingContext2D, scene: Scene): BarBox[] {
  context.save();
  context.clearRect(0, 0, scene.width, scene.height);
  const painter = new Painter(context, scene);
  painter.ruler();
  for (const { row, y } of scene.rows) if (row.kind === 'lane') painter.lane(row.session, row.bars, y);
  context.restore();
  return painter.boxes;
}

/** The bar nearest to a point, if one is within a few pixels. */
export function barAt(boxes: readonly BarBox[], x: number, y: number): LaneBar | undefined {
  let nearest: { bar?: LaneBar; distance: number } = { distance: 4 };
  for (const { bar, left, right, top, bottom } of boxes) {
    const distance = Math.max(0, left - x, x - right, top - y, y - bottom);
    if (distance < nearest.distance) nearest = { bar, distance };
  }
  return nearest.bar;
}
