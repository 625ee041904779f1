import { type ComponentProps, type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef } from 'react';
import { scrollScale } from './scroll-scale.ts';
import { useSize } from './use-size.ts';

interface VirtualRowsProps extends Omit<ComponentProps<'div'>, 'onScroll' | 'ref'> {
  /** The height of all the rows, which may be more than an element can have. */
  rowsHeight: number;
  headHeight: number;
  /** How far the rows are scrolled. The caller keeps it, and may move it. */
  top: number;
  onScroll(top: number): void;
  /** Told the height that is left for rows, and 0 at the end. */
  onHeight(height: number): void;
  /** The head and the rows on show. They stay in place: the caller offsets the rows by `top`. */
  children: ReactNode;
}

/** A scroll bar for any number of rows. */
export function VirtualRows({ rowsHeight, headHeight, top, onScroll, onHeight, children, ...rest }: VirtualRowsProps) {
  const ref = useRef<HTMLDivElement>(null);
  const { height } = useSize(ref);
  const viewHeight = Math.max(0, height - headHeight);
  const { trackHeight, maxTop, ratio } = scrollScale(rowsHeight, viewHeight);
  /** Where the element and the caller last agreed. The element is left alone while only the user moves it. */
  const agreed = useRef({ top: 0, ratio: 1, scrollTop: 0 });

  const tellHeight = useEffectEvent(onHeight);
  useLayoutEffect(() => tellHeight(viewHeight), [viewHeight]);
  useLayoutEffect(() => () => tellHeight(0), []);

  useLayoutEffect(() => {
    const element = ref.current;
    if (!element || height === 0 || (agreed.current.top === top && agreed.current.ratio === ratio)) return;
    element.scrollTop = top / ratio;
    agreed.current = { top, ratio, scrollTop: element.scrollTop };
  }, [top, ratio, height]);

  // Once the track is scaled, the wheel must still move by its own pixels, or it would skip rows.
  const onWheel = useEffectEvent((event: WheelEvent) => {
    if (event.defaultPrevented || event.ctrlKey || Math.abs(event.deltaY) <= Math.abs(event.deltaX)) return;
    event.preventDefault();
    onScroll(Math.max(0, Math.min(maxTop, top + event.deltaY)));
  });
  const scaled = ratio > 1;
  useEffect(() => {
    const element = ref.current;
    if (!scaled || !element) return;
    const listener = (event: WheelEvent) => onWheel(event);
    element.addEventListener('wheel', listener, { passive: false });
    return () => element.removeEventListener('wheel', listener);
  }, [scaled]);

  return (
    <div
      {...rest}
      ref={ref}
      className={`virtual-rows ${rest.className ?? ''}`}
      onScroll={({ currentTarget: { scrollTop } }) => {
        if (scrollTop === agreed.current.scrollTop) return;
        agreed.current = { top: Math.min(maxTop, Math.round(scrollTop * ratio)), ratio, scrollTop };
        onScroll(agreed.current.top);
      }}
    >
      <div className="virtual-track" style={{ height: Math.max(height, trackHeight + headHeight) }}>
        <div className="virtual-view" style={{ height }}>
          {children}
        </div>
      </div>
    </div>
  );
}
