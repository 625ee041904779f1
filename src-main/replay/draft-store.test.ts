import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { newDraft } from '../../src-shared/draft.ts';
import { DraftStore } from './draft-store.ts';

const tab = (id: string, url = '') => ({ id, draft: newDraft({ url }), sends: [] });

test('tabs come back in their order, with their latest changes and without the closed ones', () => {
  const folder = tempDir();
  const store = new DraftStore(folder);
  store.update(['a', 'b', 'c'], 'a', [tab('a'), tab('b'), tab('c')]);
  store.update(['c', 'a'], 'c', [tab('a', 'http://é')]);
  store.flush();
  expect(new DraftStore(folder).read()).toEqual({ tabs: [tab('c'), tab('a', 'http://é')], activeId: 'c' });
});

test.each([
  ['{"version":2,"tabs":[]}', /newer Roundtrip/],
  ['{"version":1,"tabs":[{"id":"a"}],"activeId":null}', /tabs\.0\.draft/],
  ['{"version":1,', /cannot read the drafts/],
])('%s is refused and left untouched', (content, cause) => {
  const folder = tempDir();
  writeFileSync(join(folder, 'drafts.json'), content);
  const store = new DraftStore(folder);
  expect(() => store.read()).toThrow(cause);
  expect(() => store.update(['a'], 'a', [tab('a')])).toThrow(cause);
  store.flush();
  expect(readFileSync(join(folder, 'drafts.json'), 'utf8')).toBe(content);
});
