import { MergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import { lineNumbers } from '@codemirror/view';
import { useLayoutEffect, useRef } from 'react';
import { appearance, type Language, languageSupport } from './appearance.ts';

interface DiffSide {
  readonly text: string;
  /** Its name for screen readers. */
  readonly label: string;
}

/** Two texts side by side, with their differences marked and long equal stretches folded. */
export function TextDiff({ left, right, language }: { left: DiffSide; right: DiffSide; language: Language }) {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const side = (doc: string, label: string) => ({
      doc,
      extensions: [appearance(label), languageSupport(language), lineNumbers(), EditorState.readOnly.of(true)],
    });
    const view = new MergeView({
      parent: host.current ?? undefined,
      a: side(left.text, left.label),
      b: side(right.text, right.label),
      collapseUnchanged: { margin: 6, minSize: 30 },
      // Past the timeout the differences are marked more coarsely, so that two unrelated bodies freeze nothing.
      diffConfig: { scanLimit: 20_000, timeout: 200 },
    });
    return () => view.destroy();
  }, [left.text, left.label, right.text, right.label, language]);
  return <div ref={host} className="editor editor-reading editor-diff" />;
}
