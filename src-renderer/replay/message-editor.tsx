import { type ReactNode, useState } from 'react';
import type { DraftField, MessageDraft } from '../../src-shared/draft.ts';
import { Tabs } from '../ui/tabs.tsx';
import { BodyEditor } from './body-editor.tsx';
import { shownBody } from './body-modes.ts';
import { FieldsEditor } from './fields-editor.tsx';
import './replay.css';

export interface Section {
  readonly id: string;
  readonly title: string;
  /** A count, or a mark that there is something in it. */
  readonly mark?: number | boolean;
  readonly content: ReactNode;
}

interface SectionsProps {
  sections: readonly Section[];
  /** The section that is shown first. */
  start: string;
  /** At the far end of the bar. */
  actions?: ReactNode;
}

export function Sections({ sections, start, actions }: SectionsProps) {
  const [chosen, choose] = useState(start);
  const shown = sections.find(({ id }) => id === chosen) ?? sections[0];
  const tabs = sections.map(({ id, title, mark }) => ({
    id,
    label: (
      <>
        {title}
        {mark === true ? <span className="replay-dot" /> : mark ? <span className="muted numeric">{mark}</span> : null}
      </>
    ),
  }));
  return (
    <div className="pane">
      <div className="bar">
        <Tabs label="Parts of the message" tabs={tabs} value={shown?.id ?? ''} onChange={choose} />
        <span className="grow" />
        {actions}
      </div>
      <div key={shown?.id} className="pane">
        {shown?.content}
      </div>
    </div>
  );
}

/** The parts that requests and responses share. `isStale` says which `auto` fields an edit of the start line changes. */
export function messageSections<Draft extends MessageDraft>(
  draft: Draft,
  onChange: (draft: Draft) => void,
  isStale: (name: string) => boolean,
): Section[] {
  const count = (fields: readonly DraftField[]) => fields.filter((field) => !field.off).length;
  const bodyEdited = draft.body.kind !== 'original' || draft.original?.bodyForm === 'decoded';
  return [
    {
      id: 'fields',
      title: 'Fields',
      mark: count(draft.fields),
      content: (
        <FieldsEditor
          noun="Field"
          fields={draft.fields}
          onChange={(fields) => onChange({ ...draft, fields })}
          isStale={({ name }) => (name.toLowerCase() === 'content-length' ? bodyEdited : isStale(name.toLowerCase()))}
        />
      ),
    },
    {
      id: 'body',
      title: 'Body',
      mark: shownBody(draft).kind !== 'none',
      content: <BodyEditor draft={draft} onChange={onChange} />,
    },
    {
      id: 'trailers',
      title: 'Trailers',
      mark: count(draft.trailers),
      content: (
        <FieldsEditor
          noun="Trailer"
          fields={draft.trailers}
          onChange={(trailers) => onChange({ ...draft, trailers })}
        />
      ),
    },
  ];
}
