import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GoawayFinder } from './http2-goaway.ts';
import { cuts, latin1, split } from './testing/arbitraries.ts';

const GOAWAY = '\0\0\x0b\x07\0\0\0\0\0\0\0\0\x01\0\0\0\x06why';

test('a GOAWAY is found in any split, and its lookalike inside DATA is not', () => {
  const data = `\0\0${String.fromCharCode(GOAWAY.length)}\0\0\0\0\0\x01${GOAWAY}`;
  const input = latin1(`preface\0\0\0\x04\0\0\0\0\0${data}${GOAWAY}${data}`);
  fc.assert(
    fc.property(cuts, (where) => {
      const finder = new GoawayFinder('preface'.length);
      expect(split(input, where).flatMap((part) => finder.scan(part) ?? [])).toEqual([{ code: 6, text: 'why' }]);
    }),
  );
});
