import { expect, test } from 'vitest';
import { newDraft } from '../../src-shared/draft.ts';
import { codingRemark, draftFieldValue, modeOf, withBody, withMode, withOriginalBody } from './body-modes.ts';

const captured = {
  fields: [{ name: 'content-type', value: 'application/vnd.x+json' }],
  trailers: [],
  body: { kind: 'original' },
  original: {
    head: 'POST / HTTP/1.1\r\ncontent-type: application/vnd.x+json\r\n\r\n',
    size: 2,
    content: { kind: 'text', text: '{}' },
  },
};

test('looking at a captured text in another way changes nothing', () => {
  expect(modeOf(captured)).toBe('json');
  expect(withMode(captured, 'form')).toEqual(captured);
});

test('an edit that is undone gives the original body back', () => {
  const edited = withBody(captured, { kind: 'text', text: '{ }' });
  expect(edited.body.kind).toBe('text');
  expect(withBody(edited, { kind: 'text', text: '{}' })).toEqual(captured);
});

test('multipart sets the boundary, and reverting restores the type', () => {
  const multipart = withMode(captured, 'multipart');
  expect(multipart.fields).toEqual([
    { name: 'content-type', value: `multipart/form-data; boundary=${multipart.body.boundary}` },
  ]);
  expect(withOriginalBody(multipart)).toEqual(captured);
});

test('a new body gets the type of its mode, unless the user typed one', () => {
  const json = withMode(newDraft().request, 'json');
  expect(draftFieldValue(json, 'content-type')).toBe('application/json');
  expect(modeOf(withMode(json, 'form'))).toBe('form');
  const typed = newDraft({ fields: [{ name: 'Content-Type', value: 'a/b' }] }).request;
  expect(draftFieldValue(withMode(typed, 'json'), 'content-type')).toBe('a/b');
});

test('a coding that is added or removed is said to apply only once the body is edited', () => {
  const labelled = { ...captured, fields: [{ name: 'Content-Encoding', value: 'br' }] };
  const unlabelled = {
    ...captured,
    original: { ...captured.original, head: 'PUT / HTTP/1.1\r\nContent-Encoding: br' },
  };
  const edited = (draft) => withBody(draft, { kind: 'text', text: '[]' });
  expect([labelled, edited(labelled), unlabelled, edited(unlabelled)].map(codingRemark)).toEqual([
    'Until it is edited, it is sent uncompressed, as it was',
    'Edited decoded, and sent as br',
    'Until it is edited, it is sent as br, as it was',
    undefined,
  ]);
});

test('a type that came with a mode leaves with it', () => {
  const typeAfter = (draft, ...modes) => draftFieldValue(modes.reduce(withMode, draft), 'content-type');
  expect(typeAfter(newDraft().request, 'json', 'none')).toBeUndefined();
  expect(typeAfter(newDraft().request, 'multipart', 'file')).toBeUndefined();
  expect(typeAfter(newDraft().request, 'json', 'file')).toBe('application/json');
  expect(typeAfter(captured, 'multipart', 'none')).toBe('application/vnd.x+json');
});
