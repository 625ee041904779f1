import { NameBox } from './name-box.tsx';
import { readPairs, type WrittenPair, writePairs } from './pairs.ts';
import { RowsEditor } from './rows-editor.tsx';
import { ValueBox } from './value-box.tsx';

interface PairsEditorProps {
  noun: 'Parameter' | 'Form field';
  /** A query without its question mark, or a URL-encoded form. */
  text: string;
  onChange(text: string): void;
}

export function PairsEditor({ noun, text, onChange }: PairsEditorProps) {
  return (
    <RowsEditor<WrittenPair>
      noun={noun}
      rows={readPairs(text)}
      blank={{ name: '', value: '' }}
      onChange={(pairs) => onChange(writePairs(pairs, noun === 'Parameter' ? '%20' : '+'))}
    >
      {(pair, set, label, isBlank) => (
        <>
          <NameBox label={label} adds={isBlank && noun} value={pair.name} onChange={(name) => set({ ...pair, name })} />
          <ValueBox
            multiline
            aria-label={`${label} value`}
            placeholder={isBlank ? 'Value' : ''}
            value={pair.value}
            onChange={(value) => set({ ...pair, value })}
          />
        </>
      )}
    </RowsEditor>
  );
}
