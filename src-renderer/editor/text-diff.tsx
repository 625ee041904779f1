import { MergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import { EditorView, lineNumbers } from '@codemirror/view';
import { type Ref, useImperativeHandle, useLayoutEffect, useRef } from 'react';
import { appearance, type Language, languageSupport } from './appearance.ts';

interface DiffSide {
  readonly text: string;
  /** Its name for screen readers. */
  readonly label: string;
}

export interface DiffHandle {
  /** Scrolls to the next or the previous difference, and round from the last to the first. */
  step(by: 1 | -1): void;
}

interface TextDiffProps {
  left: DiffSide;
  right: DiffSide;
  language: Language;
  ref: Ref<DiffHandle>;
}

function showDifference({ b: editor, chunks }: MergeView, index: number, y: 'center' | 'nearest'): void {
  const chunk = chunks[index];
  if (chunk === undefined) return;
  const at = Math.min(chunk.fromB, editor.state.doc.length);
  editor.dispatch({ effects: EditorView.scrollIntoView(at, { y, yMargin: 60 }) });
}

/** Two texts side by side, with their differences marked and long equal stretches folded. The first is in sight. */
export function TextDiff({ left, right, language, ref }: TextDiffProps) {
  const host = useRef<HTMLDivElement>(null);
  const shown = useRef<{ view: MergeView; index: number }>(null);

  useLayoutEffect(() => {
    // The library misses the second side's new heights when both wrap anew. Reconfiguring makes it measure again.
    const staysAligned = EditorView.updateListener.of(({ heightChanged, transactions }) => {
      if (heightChanged && transactions.length === 0) view.reconfigure({});
    });
    const side = ({ text, label }: DiffSide) => ({
      doc: text,
      extensions: [
        appearance(label),
        languageSupport(language),
        lineNumbers(),
        EditorState.readOnly.of(true),
        staysAligned,
      ],
    });
    const view = new MergeView({
      parent: host.current ?? undefined,
      a: side(left),
      b: side(right),
      collapseUnchanged: { margin: 6, minSize: 30 },
      // Past the timeout the differences are marked more coarsely, so that two unrelated bodies freeze nothing.
      diffConfig: { scanLimit: 20_000, timeout: 200 },
    });
    shown.current = { view, index: 0 };
    showDifference(view, 0, 'nearest');
    return () => view.destroy();
  }, [left.text, left.label, right.text, right.label, language]);

  useImperativeHandle(ref, () => ({
    step(by) {
      const now = shown.current;
      const count = now?.view.chunks.length;
      if (!now || !count) return;
      now.index = (now.index + by + count) % count;
      showDifference(now.view, now.index, 'center');
    },
  }));

  return <div ref={host} className="pane editor editor-reading editor-diff" />;
}
