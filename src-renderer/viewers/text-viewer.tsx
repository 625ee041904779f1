import { useMemo } from 'react';
import type { BodyFacts, Form } from '../../src-shared/content.ts';
import type { Language } from '../editor/appearance.ts';
import { TextPage } from '../editor/text-page.tsx';
import { pageText } from './page-text.ts';
import { type Page, Pages } from './pages.tsx';
import type { Matches } from './use-search.ts';
import type { Viewer, ViewerProps } from './viewer.ts';

const PAGE_BYTES = 512 * 1024;

function Text({ page, matches, language }: { page: Page; matches: Matches; language: Language }) {
  const { start, end, bytes, alone } = page;
  const { text, places, marks } = useMemo(() => {
    const decoded = pageText({ start, end, bytes }, matches.spans);
    return { ...decoded, marks: [...decoded.places.values()] };
  }, [start, end, bytes, matches.spans]);
  return (
    <TextPage
      text={text}
      // JSON's grammar needs the start of the document.
      language={language === 'json' && start > 0 ? 'outline' : language}
      label="Body text"
      numbered={alone || start === 0}
      marks={marks}
      current={matches.current && places.get(matches.current)}
    />
  );
}

/** The part of a viewer that shows one form of a body as text. */
export function showsText(form: Form, languageOf: (facts: BodyFacts) => Language): Pick<Viewer, 'form' | 'View'> {
  function View(props: ViewerProps) {
    return (
      <Pages {...props} form={form} pageBytes={PAGE_BYTES}>
        {(page) => <Text page={page} matches={props.matches} language={languageOf(props.body.facts)} />}
      </Pages>
    );
  }
  return { form, View };
}
