import { Copy, Download, FileCode, Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { z } from 'zod';
import type { BodyFacts } from '../../src-shared/content.ts';
import type { BodySource } from '../../src-shared/ipc/content-calls.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { isMac } from '../commands/registry.ts';
import { matchesShortcut } from '../commands/shortcut.ts';
import { preference } from '../settings/preference.ts';
import { IconButton } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { showMenu } from '../ui/menu.tsx';
import { Notice } from '../ui/notice.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { attempt } from '../ui/toast.tsx';
import { copyChoices, saveBody, saveChoices } from './body-actions.ts';
import { FindBar } from './find-bar.tsx';
import { chooseMessageType } from './proto-files.tsx';
import { type Body, useBody } from './use-body.ts';
import { type Finding, useFinding } from './use-finding.ts';
import { useSearch } from './use-search.ts';
import type { Viewer } from './viewer.ts';
import { viewersFor } from './viewers.ts';
import './viewers.css';

/** The viewer that the user chose last, for bodies whose best viewer has this title. */
const choices = preference('reading.viewers', z.record(z.string(), z.string()), {});

interface BodyViewProps {
  source: BodySource;
  /** Its name for screen readers. */
  label: string;
  /** The viewers to offer, in place of those that suit the body. */
  viewers?: readonly Viewer[];
  /** Put first in its bar. */
  lead?: ReactNode;
  /** Only the bar is shown, until `onUnfold` is called. */
  folded?: boolean;
  onUnfold?(): void;
  /** It lies inside another body. */
  inner?: boolean;
}

function summaryOf({ size, storedSize, codings, charset, ended, messageType }: BodyFacts): string {
  const coded = codings.length > 0 && `${codings.join(', ')} ${formatSize(storedSize)}`;
  const named = charset !== null && charset.name !== 'utf-8' && charset.name;
  return [`${formatSize(size)}${ended ? '' : ' so far'}`, coded, named, messageType].filter(Boolean).join(' · ');
}

function InnerBody(props: { source: BodySource; label: string }) {
  return <BodyView {...props} inner />;
}

/** Any body, with the viewers that suit it, and the means to search, copy and save it. */
export function BodyView(props: BodyViewProps) {
  const [messageType, setMessageType] = useState<string>();
  const { body, error } = useBody(props.source, messageType);
  // The bar outlives each body, so that a control in its lead keeps the focus. The body's own controls are put into it.
  const [tools, setTools] = useState<HTMLElement | null>(null);
  const finding = useFinding(!props.inner, props.folded ? props.onUnfold : undefined);
  return (
    <section className={props.folded ? 'viewer' : 'viewer pane'} aria-label={props.label}>
      <div className="bar viewer-bar">
        {props.lead}
        <div ref={setTools} className="viewer-tools" />
        {!body && !error && <span className="muted viewer-waiting">Reading…</span>}
      </div>
      {body && tools && (
        <OpenBodyView
          {...props}
          key={body.id}
          body={body}
          tools={tools}
          finding={finding}
          onMessageType={setMessageType}
        />
      )}
      {error && <Notice tone="danger">This cannot be read: {error}.</Notice>}
    </section>
  );
}

function OpenBodyView(
  props: BodyViewProps & { body: Body; tools: HTMLElement; finding: Finding; onMessageType(name: string): void },
) {
  const { body, tools, finding, folded = false, inner = false, onMessageType } = props;
  const { facts } = body;
  const viewers = props.viewers ?? viewersFor(facts);
  const best = viewers[0]?.title ?? '';
  const remembered = choices.use()[best];
  const chosen = viewers.find(({ title }) => title === remembered) ?? viewers[0];

  const { shown: searching, query } = finding;
  const findButton = useRef<HTMLButtonElement>(null);
  const viewer = searching && chosen?.form === undefined ? viewers.find(({ form }) => form !== undefined) : chosen;
  const search = useSearch(body.id, viewer?.form ?? 'bytes', searching && query.text !== '' ? query : null);

  function choose(title: string) {
    if (folded) props.onUnfold?.();
    choices.set({ ...choices.get(), [best]: title });
    if (viewers.find((other) => other.title === title)?.form === undefined) finding.close();
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.defaultPrevented || !matchesShortcut('Mod+F', event, isMac())) return;
    event.preventDefault();
    finding.open();
  }

  function closeFind() {
    finding.close();
    findButton.current?.focus();
  }

  const summary = summaryOf(facts);
  const controls = (
    <>
      <Tabs
        label="Viewer"
        variant="pill"
        tabs={viewers.map(({ title }) => ({ id: title, label: title }))}
        value={viewer?.title ?? ''}
        onChange={choose}
      />
      <span className="grow truncate muted numeric viewer-summary" title={summary}>
        {summary}
      </span>
      {!inner && viewers.some(({ form }) => form === 'protobuf') && (
        <IconButton
          icon={FileCode}
          label="Decode with a .proto file"
          onClick={({ currentTarget }) =>
            attempt(() => chooseMessageType(currentTarget, facts.messageType, onMessageType))
          }
        />
      )}
      <IconButton
        ref={findButton}
        icon={Search}
        label="Find in the body"
        aria-pressed={searching}
        onClick={searching ? closeFind : finding.open}
      />
      <IconButton
        icon={Copy}
        label="Copy the body"
        onClick={(event) => showMenu(event, copyChoices(body, viewer?.form))}
      />
      <IconButton
        icon={Download}
        label="Save the body"
        onClick={(event) =>
          facts.codings.length > 0 ? showMenu(event, saveChoices(body)) : attempt(() => saveBody(body))
        }
      />
    </>
  );
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears a shortcut from the controls inside.
    <div className="pane" onKeyDown={onKeyDown}>
      {createPortal(controls, tools)}
      {searching && <FindBar finding={finding} search={search} onClose={closeFind} />}
      {facts.notes.map((note) => (
        <Notice key={note} tone="warn">
          {note}
        </Notice>
      ))}
      {folded ? null : facts.size === 0 ? (
        <EmptyState title={facts.ended ? 'Empty' : 'Nothing has arrived yet'} />
      ) : (
        viewer && <viewer.View key={viewer.title} body={body} matches={search} Inner={InnerBody} />
      )}
    </div>
  );
}
