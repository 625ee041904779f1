import fc from 'fast-check';
import { expect, it } from 'vitest';
import { completeFilter, quoteValue } from './completion.ts';
import { FILTER_FIELDS } from './fields.ts';
import { compileFilter, FilterError } from './filter.ts';
import { addResponse, requestSubject } from './subject.ts';
import { tokenize } from './syntax.ts';

const PARTS = [
  ...'() -"\\*~:<>=[]{}?+|^$.,',
  ' or ',
  ' and ',
  '5xx',
  '12',
  'ms',
  '(?',
  '\\p{',
  '\\u',
  'é',
  '\ud800',
  '\0',
];
const part = fc.oneof(
  fc.constantFrom(...PARTS),
  fc.constantFrom(...FILTER_FIELDS.flatMap(({ name, example }) => [` ${name}:`, ` ${name}~`, ` ${example} `])),
  fc.string({ maxLength: 3 }),
);
const anyText = fc.array(part, { maxLength: 14 }).map((parts) => parts.join(''));
const subjectOf = (url) => requestSubject({ method: 'GET', version: 'HTTP/1.1', fields: [['a', 'b']] }, url, 'a.test');

it('compiles any text or points at a fault in it, and completes it anywhere', () => {
  fc.assert(
    fc.property(anyText, fc.nat(), (text, at) => {
      const { start, end } = completeFilter(text, at % (text.length + 1));
      expect(0 <= start && start <= end && end <= text.length).toBe(true);
      try {
        compileFilter(text).test(subjectOf(text));
      } catch (error) {
        if (!(error instanceof FilterError)) throw error;
        expect(0 <= error.start && error.start < error.end && error.end <= text.length).toBe(true);
      }
    }),
  );
});

it('reads each character of a filter a few times at most, however the filter repeats itself', () => {
  fc.assert(
    fc.property(anyText.filter(Boolean), (unit) => {
      const text = unit.repeat(Math.ceil(500 / unit.length));
      let reads = 0;
      const counted = Object.assign(new String(text), {
        charAt(at) {
          reads++;
          return text.charAt(at);
        },
        slice(start, end) {
          reads += end - start;
          return text.slice(start, end);
        },
      });
      tokenize(counted, (name) => name === 'host');
      expect(reads).toBeGreaterThanOrEqual(text.length / 2);
      expect(reads).toBeLessThanOrEqual(6 * text.length);
    }),
  );
});

it('finds any quoted text in itself', () => {
  fc.assert(
    fc.property(anyText.filter(Boolean), (text) => {
      expect(compileFilter(`url:${quoteValue(text)}`).test({ url: text.toLowerCase() })).toBe(true);
    }),
  );
});

it('matches wildcards as the same regex would', () => {
  const over = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(over('ab*'), over('ab'), (pattern, host) => {
      expect(compileFilter(`host:${pattern}`).test({ host })).toBe(
        new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(host),
      );
    }),
  );
});

it('never takes back an answer when it learns more', () => {
  const { filter } = fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        'host:a.test',
        'host:b',
        'method:get',
        'status:200',
        'status:5xx',
        'header:c',
        'header:z',
        'type:x',
      ),
      tie('filter').map((inner) => `-(${inner})`),
      fc.tuple(tie('filter'), fc.constantFrom(' ', ' or '), tie('filter')).map((parts) => parts.join('')),
    ),
  }));
  fc.assert(
    fc.property(filter, (text) => {
      const { test } = compileFilter(text);
      const subject = subjectOf('http://a.test/');
      const early = [test({}), test({ host: 'a.test' }), test(subject)];
      addResponse(subject, 200, [['c', 'd']]);
      expect(new Set([...early.filter((answer) => answer !== undefined), test(subject) ?? 'unknown'])).toEqual(
        new Set([Boolean(test(subject))]),
      );
    }),
  );
});
