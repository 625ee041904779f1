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
          <input
            className="replay-cell replay-name mono"
            aria-label={`${label} name`}
            placeholder={isBlank ? `Add a ${noun.toLowerCase()}` : 'Name'}
            spellCheck={false}
            value={pair.name}
            onChange={(event) => set({ ...pair, name: event.target.value })}
          />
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
