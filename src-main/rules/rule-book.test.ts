import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { Pauses } from './pauses.ts';
import { RuleBook } from './rule-book.ts';
import { readRuleFile } from './rule-file.ts';

const TEA = { match: 'path:/thé', action: { type: 'respond', status: 418, body: 'no' } };
const fileOf = (...rules) => JSON.stringify({ version: 1, rules }, null, 2);

function saved(content, path = join(tempDir(), 'rules.json')) {
  writeFileSync(path, content);
  return path;
}

function openBook(dataDir) {
  const book = new RuleBook({
    dataDir,
    interactive: true,
    scripts: [],
    pauses: new Pauses(() => {}),
    onChange() {},
    onHits() {},
  });
  onTestFinished(() => book.close());
  return book;
}

test.each([
  ['a byte-order mark and CRLF', `\ufeff${fileOf(TEA).replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${fileOf(TEA)}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(fileOf(TEA), 'utf16le').swap16()],
  ['comments and trailing commas', `// mine\n${fileOf(TEA).replace('"no"', '"no", /* why */')}`],
  ['nulls for what is left out', fileOf({ ...TEA, name: null, action: { ...TEA.action, headers: null } })],
])('a file with %s gives the same rules', (_, content) => {
  expect(readRuleFile(saved(content))).toEqual([TEA]);
});

test.each([
  ['', 'the file is empty'],
  ['{"version": 1,\n "rules": [}', 'it is not JSON: value expected at line 2, column 12'],
  ['[]', 'it has no "version"'],
  ['{"version": 2, "rules": []}', 'it is from a newer Roundtrip (version 2;'],
  ['{"version": 1}', 'rules: must be a list'],
  [fileOf(TEA, 7), 'rule 2: must be an object, not 7'],
  [fileOf({ action: TEA.action }), 'rule 1: match: is missing'],
  [fileOf({ ...TEA, name: 'Tea', match: 'hots:a' }), 'rule 1 ("Tea"): match: there is no field "hots"'],
  [fileOf({ match: '', action: { type: 'reply' } }), 'rule 1: action.type: must be one of respond, file,'],
  [fileOf({ match: '', action: { type: 'respond', status: '418' } }), 'action.status: must be a number, not "418"'],
  [fileOf({ match: '', action: { type: 'respond', status: 99 } }), 'action.status: must be at least 200, not 99'],
  [fileOf({ match: '', action: { type: 'delay', millis: 5 } }), 'action.millis: is not a member that Roundtrip knows'],
  [
    fileOf({ match: '', action: { type: 'set-header', name: 'A', value: 'b\r\nC: d' } }),
    'action.value: must not hold a line break',
  ],
  [fileOf({ match: '', action: { type: 'replace', find: '(', with: '', regex: true } }), 'action.find: '],
  [fileOf({ match: 'status:500', action: { type: 'send-to', url: 'http://a' } }), 'match: asks about the response'],
])('%j is refused with the rule, the member and the cause', (content, cause) => {
  expect(() => readRuleFile(saved(content))).toThrow(cause);
});

test('rules are there after a restart, and a wrong list changes nothing', () => {
  const dataDir = tempDir();
  const book = openBook(dataDir);
  book.set([TEA]);
  expect(() => book.set([{ match: '(', action: TEA.action }])).toThrow('rule 1: match');
  expect([book.ruleSet.rules, openBook(dataDir).ruleSet.rules]).toEqual([[TEA], [TEA]]);
});

test('a stored file from a newer Roundtrip is reported, and never overwritten', () => {
  const dataDir = tempDir();
  const path = saved('{"version": 2}', join(dataDir, 'rules.json'));
  const book = openBook(dataDir);
  expect(() => book.set([TEA])).toThrow('newer Roundtrip');
  expect([book.state().refusal, readFileSync(path, 'utf8')]).toEqual([
    expect.stringContaining('newer'),
    '{"version": 2}',
  ]);
});

test('an imported script stays off, and does not run when turned on until it is chosen', () => {
  const dataDir = tempDir();
  const book = openBook(dataDir);
  const source = saved(fileOf(TEA, { match: '', action: { type: 'script', path: 'mine.ts' } }));
  expect(book.import(source)).toEqual({ added: 2, turnedOff: 1 });
  const path = join(source, '../mine.ts');
  expect(book.set([{ ...book.ruleSet.rules[1], enabled: true }]).rules[0].problem).toContain('not been chosen');
  expect(book.ruleSet.answers('a.test')).toBe('none');
  book.chooseScript(path);
  expect([book.ruleSet.answers('a.test'), openBook(dataDir).state().rules[0].problem]).toEqual(['some', null]);
});
