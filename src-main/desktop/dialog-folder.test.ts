import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { DialogFolder } from './dialog-folder.ts';

it('starts a dialog in the folder of the last choice, unless it names a place of its own', () => {
  const folder = new DialogFolder();
  const starts = () => [undefined, 'a.har', resolve('/else/b.har')].map((each) => folder.defaultPath(each));
  expect(starts()).toEqual([undefined, 'a.har', resolve('/else/b.har')]);
  folder.noteChosen(resolve('/shop/first.har'));
  folder.noteChosen(undefined);
  expect(starts()).toEqual([resolve('/shop'), resolve('/shop/a.har'), resolve('/else/b.har')]);
});
