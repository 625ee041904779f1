import { standardKeymap } from '@codemirror/commands';
import { foldGutter, foldKeymap } from '@codemirror/language';
import { Compartment, EditorState } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers } from '@codemirror/view';
import { useLayoutEffect, useRef } from 'react';
import type { Span } from '../../src-shared/content.ts';
import { appearance, type Language, languageSupport } from './appearance.ts';

interface TextPageProps {
  /** Text that only grows keeps its selection and its place. */
  text: string;
  language: Language;
  label: string;
  numbered: boolean;
  /** Places in `text`, in order. */
  marks: readonly Span[];
  /** The mark to scroll to. */
  current: Span | undefined;
}

const settings = new Compartment();
const highlights = new Compartment();
const MARK = Decoration.mark({ tagName: 'mark' });
const CURRENT = Decoration.mark({ tagName: 'mark', class: 'mark-current' });

/** Text to read, select and fold. */
export function TextPage({ text, language, label, numbered, marks, current }: TextPageProps) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const shown = useRef('');
  const [start, end] = current ?? [];

  useLayoutEffect(() => {
    shown.current = '';
    const view = new EditorView({
      parent: host.current ?? undefined,
      extensions: [
        appearance(label),
        EditorState.readOnly.of(true),
        keymap.of([...standardKeymap, ...foldKeymap]),
        settings.of([]),
        highlights.of([]),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, [label]);

  // A new label makes a new editor, so this effect and the next depend on it.
  useLayoutEffect(() => {
    const folds = language === 'json' || language === 'html' || language === 'xml';
    const gutters = [numbered ? lineNumbers() : [], folds ? foldGutter({ openText: '▾', closedText: '▸' }) : []];
    editor.current?.dispatch({ effects: settings.reconfigure([languageSupport(language), gutters]) });
  }, [language, numbered, label]);

  useLayoutEffect(() => {
    const from = text.startsWith(shown.current) ? shown.current.length : 0;
    const ranges = marks.filter(([a, b]) => a < b).map(([a, b]) => (a === start ? CURRENT : MARK).range(a, b));
    editor.current?.dispatch({
      changes: { from, to: shown.current.length, insert: text.slice(from) },
      effects: highlights.reconfigure(EditorView.decorations.of(Decoration.set(ranges))),
    });
    shown.current = text;
  }, [text, marks, start, label]);

  useLayoutEffect(() => {
    if (start === undefined || end === undefined) return;
    // Moving the cursor there also opens any fold that hides it.
    editor.current?.dispatch({
      selection: { anchor: start },
      effects: EditorView.scrollIntoView(start, { y: 'center' }),
    });
  }, [start, end]);

  return <div ref={host} className="pane editor editor-reading" />;
}
