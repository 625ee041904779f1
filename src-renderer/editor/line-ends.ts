// A CR is an ordinary character in our editors. These make a CR and the LF after it behave as one line end.
import { EditorSelection, EditorState, type Extension, RangeSetBuilder, type Text } from '@codemirror/state';
import { Decoration, EditorView, keymap } from '@codemirror/view';

const LINE_END = Decoration.mark({});

function splitsLineEnd(doc: Text, at: number): boolean {
  return at > 0 && doc.sliceString(at - 1, at + 1) === '\r\n';
}

const steppedOverAsOne = EditorView.atomicRanges.of(({ state: { doc }, viewport }) => {
  const ranges = new RangeSetBuilder<Decoration>();
  for (let number = doc.lineAt(viewport.from).number; number <= doc.lineAt(viewport.to).number; number++) {
    const { to } = doc.line(number);
    if (splitsLineEnd(doc, to)) ranges.add(to - 1, to + 1, LINE_END);
  }
  return ranges.finish();
});

const cursorStaysOutside = EditorState.transactionFilter.of((change) => {
  const { newDoc, newSelection } = change;
  const { anchor, head } = newSelection.main;
  const outside = (at: number) => (splitsLineEnd(newDoc, at) ? at - 1 : at);
  if (outside(anchor) === anchor && outside(head) === head) return change;
  return [change, { selection: EditorSelection.single(outside(anchor), outside(head)), sequential: true }];
});

/** Enter ends a line as that line, or else the one before it, ends already. */
function breakLine(view: EditorView): boolean {
  const { doc, selection, readOnly } = view.state;
  if (readOnly) return false;
  const line = doc.lineAt(selection.main.from);
  const model = line.number < doc.lines ? line.to : line.from - 1;
  const lineEnd = splitsLineEnd(doc, model) ? '\r\n' : '\n';
  const indent = /^[ \t]*/.exec(line.text.slice(0, selection.main.from - line.from))?.[0] ?? '';
  view.dispatch(view.state.replaceSelection(lineEnd + indent), { scrollIntoView: true, userEvent: 'input' });
  return true;
}

export const keptLineEnds: Extension = [
  steppedOverAsOne,
  cursorStaysOutside,
  keymap.of([{ key: 'Enter', run: breakLine, shift: breakLine }]),
];
