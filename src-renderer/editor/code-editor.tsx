import { history, historyKeymap, standardKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { Annotation, Compartment, EditorState, Transaction } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder as placeholderText } from '@codemirror/view';
import { useEffectEvent, useLayoutEffect, useRef } from 'react';
import { appearance, type Language, languageSupport } from './appearance.ts';
import { keptLineEnds } from './line-ends.ts';

interface CodeEditorProps {
  value: string;
  /** Without it, the text cannot be changed. */
  onChange?: ((value: string) => void) | undefined;
  language?: Language;
  /** Its name for screen readers. */
  label: string;
  placeholder?: string;
}

const settings = new Compartment();
const fromProps = Annotation.define<boolean>();

/**
 * A text editor that fills its parent and never changes a line end. Tab, Escape and Mod+Enter are left to the window.
 * Give it a `key` for each document, so that undo does not cross from one to another.
 */
export function CodeEditor({ value, onChange, language = 'text', label, placeholder = '' }: CodeEditorProps) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const changed = useEffectEvent((text: string) => onChange?.(text));
  const readOnly = onChange === undefined;

  useLayoutEffect(() => {
    const view = new EditorView({
      parent: host.current ?? undefined,
      extensions: [
        settings.of([]),
        keptLineEnds,
        // CodeMirror reads this as it is made, to estimate how much of a very long line is in sight.
        EditorView.lineWrapping,
        lineNumbers(),
        history(),
        bracketMatching(),
        keymap.of([...standardKeymap, ...historyKeymap]),
        EditorView.updateListener.of(({ transactions, state }) => {
          if (transactions.some((one) => one.docChanged && !one.annotation(fromProps))) changed(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);

  useLayoutEffect(() => {
    const effects = settings.reconfigure([
      appearance(label),
      languageSupport(language),
      placeholder === '' ? [] : placeholderText(placeholder),
      EditorState.readOnly.of(readOnly),
    ]);
    editor.current?.dispatch({ effects });
  }, [language, label, placeholder, readOnly]);

  useLayoutEffect(() => {
    const view = editor.current;
    if (!view || view.state.doc.toString() === value) return;
    const { length } = view.state.doc;
    view.dispatch({
      changes: { from: 0, to: length, insert: value },
      annotations: [fromProps.of(true), Transaction.addToHistory.of(length > 0)],
    });
  }, [value]);

  return <div ref={host} className="pane editor" />;
}
