import { ChevronDown } from 'lucide-react';
import type { ComponentProps } from 'react';
import { authorityIn, type RequestDraft, withUrl } from '../../src-shared/draft.ts';
import { IconButton } from '../ui/button.tsx';
import { showMenu } from '../ui/menu.tsx';
import { messageSections, type Section } from './message-editor.tsx';
import { queryOf, readPairs, withQuery } from './pairs.ts';
import { PairsEditor } from './pairs-editor.tsx';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

interface RequestLineProps {
  draft: RequestDraft;
  onChange(draft: RequestDraft): void;
  /** In raw mode the URL only says where to connect. */
  raw?: boolean;
  urlBox?: Pick<ComponentProps<'input'>, 'ref' | 'onKeyDown' | 'onPaste'>;
}

/** The method and the URL, for a bar. */
export function RequestLine({ draft, onChange, raw = false, urlBox }: RequestLineProps) {
  const methods = METHODS.map((method) => ({
    title: method,
    checked: method === draft.method,
    run: () => onChange({ ...draft, method }),
  }));
  return (
    <>
      {raw ? (
        <span className="replay-method muted">Connect to</span>
      ) : (
        <span className="replay-method replay-method-box">
          <input
            className="mono"
            aria-label="Method"
            spellCheck={false}
            value={draft.method}
            onChange={(event) => onChange({ ...draft, method: event.target.value })}
          />
          <IconButton
            icon={ChevronDown}
            label="Common methods"
            aria-haspopup="menu"
            onClick={(event) => showMenu(event.currentTarget.parentElement ?? event, methods)}
          />
        </span>
      )}
      <input
        {...urlBox}
        className="grow mono"
        aria-label="URL"
        placeholder="https://host/path"
        spellCheck={false}
        value={draft.url}
        onChange={(event) => onChange(withUrl(draft, event.target.value))}
      />
    </>
  );
}

/** Query, fields, body and trailers, for `Sections`. */
export function requestSections(draft: RequestDraft, onChange: (draft: RequestDraft) => void): Section[] {
  const query = queryOf(draft.url);
  function isStale(name: string): boolean {
    if (name === ':method') return !draft.original?.head.startsWith(`${draft.method} `);
    if (name === 'host' || name === ':authority')
      return authorityIn(draft.url) !== authorityIn(draft.originalUrl ?? '');
    return draft.url !== draft.originalUrl;
  }
  const setQuery = (text: string) => onChange({ ...draft, url: withQuery(draft.url, text) });
  return [
    {
      id: 'query',
      title: 'Query',
      mark: readPairs(query).length,
      content: <PairsEditor noun="Parameter" text={query} onChange={setQuery} />,
    },
    ...messageSections(draft, onChange, isStale),
  ];
}
