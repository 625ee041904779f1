import {
  type MouseEvent,
  type PointerEvent,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  useSyncExternalStore,
} from 'react';
import { revealExchange, useSelection } from '../exchanges/selection.ts';
import { useSize } from '../ui/use-size.ts';
import { BarTip } from './bar-tip.tsx';
import { type BarBox, barAt, drawLanes, type Scene } from './draw-lanes.ts';
import { pan, zoom } from './lane-actions.ts';
import { LANE_HEIGHT } from './lane-rows.ts';

const darkness = matchMedia('(prefers-color-scheme: dark)');

function onThemeChange(listener: () => void): () => void {
  darkness.addEventListener('change', listener);
  return () => darkness.removeEventListener('change', listener);
}

/** Reads the tokens for a canvas, which cannot use CSS variables itself. */
function useTokens(): Scene['token'] {
  const dark = useSyncExternalStore(onThemeChange, () => darkness.matches);
  return useMemo(() => {
    const values = new Map<string, string>();
    return (name) => {
      const value = values.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
      values.set(name, value);
      return value;
    };
  }, [dark]);
}

function onWheel(event: WheelEvent): void {
  if (!(event.currentTarget instanceof HTMLElement)) return;
  const { clientWidth } = event.currentTarget;
  const sideways = event.shiftKey
    ? event.deltaX + event.deltaY
    : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
  // A pinch arrives as the wheel with Ctrl.
  if (event.ctrlKey || event.metaKey || event.offsetY < LANE_HEIGHT)
    zoom(Math.exp(Math.max(-50, Math.min(50, event.deltaY)) / 120), event.offsetX / clientWidth);
  else if (sideways) pan(sideways / clientWidth);
  else return;
  event.preventDefault();
}

interface TimelineProps extends Pick<Scene, 'rows' | 'range' | 'now'> {
  /** A press beside any bar, at this distance from the top. */
  onLane(event: MouseEvent, y: number): void;
}

/** The time axis and every lane's bars, on one canvas over the right-hand side of the lanes. */
export function Timeline({ rows, range, now, onLane }: TimelineProps) {
  const ref = useRef<HTMLCanvasElement>(null);
  const { width, height } = useSize(ref);
  const token = useTokens();
  const focusedId = useSelection((selection) => selection.focusedId);
  const boxes = useRef<BarBox[]>([]);
  const drag = useRef({ x: 0, moved: false });
  const [pointer, setPointer] = useState<{ x: number; y: number; clientX: number; clientY: number } | null>(null);

  useLayoutEffect(() => {
    const context = ref.current?.getContext('2d');
    if (!context) return;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    boxes.current = drawLanes(context, { width, height, rowHeight: LANE_HEIGHT, range, now, rows, focusedId, token });
  }, [width, height, range, now, rows, focusedId, token]);
  useEffect(() => ref.current?.addEventListener('wheel', onWheel, { passive: false }), []);

  function onPointerMove({ clientX, clientY, buttons, nativeEvent, currentTarget, pointerId }: PointerEvent) {
    const moved = drag.current.x - clientX;
    if (buttons === 1 && currentTarget.hasPointerCapture(pointerId) && (drag.current.moved || Math.abs(moved) > 3)) {
      drag.current = { x: clientX, moved: true };
      pan(moved / width);
      setPointer(null);
    } else setPointer({ x: nativeEvent.offsetX, y: nativeEvent.offsetY, clientX, clientY });
  }

  function onPress(event: MouseEvent) {
    if (drag.current.moved) return;
    const { offsetX, offsetY } = event.nativeEvent;
    const bar = event.type === 'click' ? barAt(boxes.current, offsetX, offsetY) : undefined;
    if (!bar) onLane(event, offsetY);
    else if (bar.denseUntil === null) revealExchange(bar.id);
    else zoom(0.2, offsetX / width);
  }

  const hovered = pointer && pointer.y > LANE_HEIGHT && barAt(boxes.current, pointer.x, pointer.y);
  return (
    <div aria-hidden>
      <canvas
        ref={ref}
        className="timeline"
        width={Math.round(width * devicePixelRatio)}
        height={Math.round(height * devicePixelRatio)}
        style={{ cursor: hovered ? 'pointer' : undefined }}
        onPointerDown={(event) => {
          drag.current = { x: event.clientX, moved: false };
          if (event.button === 0) event.currentTarget.setPointerCapture(event.pointerId);
        }}
        onPointerMove={onPointerMove}
        onPointerLeave={() => setPointer(null)}
        onClick={onPress}
        onDoubleClick={onPress}
        onContextMenu={onPress}
      />
      {hovered && <BarTip bar={hovered} x={pointer.clientX} y={pointer.clientY} now={now} />}
    </div>
  );
}
