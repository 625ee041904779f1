import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { tempDir, tempFile } from '../../e2e/support/cleanup.ts';
import { StoredDocument } from './stored-document.ts';

const format = { name: 'the notes', version: 2, schema: z.object({ notes: z.array(z.string()) }) };
const documentOf = (content) => new StoredDocument(tempFile('notes.json', content), format);

test('reads back what it wrote, from one file that carries the version and that only its owner can read', () => {
  const document = documentOf();
  expect(document.read()).toBeUndefined();
  document.write({ notes: ['a'] });
  document.write({ notes: ['é'] });
  expect(document.read()).toEqual({ notes: ['é'] });
  expect(JSON.parse(readFileSync(document.path, 'utf8'))).toEqual({ version: 2, notes: ['é'] });
  expect(readdirSync(dirname(document.path))).toEqual(['notes.json']);
  if (process.platform !== 'win32') expect(statSync(document.path).mode & 0o777).toBe(0o600);
});

test('the first to create it wins', () => {
  const document = documentOf();
  expect(document.create({ notes: ['first'] })).toEqual({ notes: ['first'] });
  expect(document.create({ notes: ['second'] })).toEqual({ notes: ['first'] });
  expect(readdirSync(dirname(document.path))).toEqual(['notes.json']);
});

test.each(['utf8', 'utf16le'])('reads an earlier version that an editor saved as %s with a mark', (encoding) => {
  expect(documentOf(Buffer.from('\ufeff{"version":1,\r\n"notes":["é"]}', encoding)).read()).toEqual({ notes: ['é'] });
});

test.each([
  ['{"version":3,"notes":[]}', /newer Roundtrip \(format 3; this one reads up to 2\)/],
  ['{"version":2,"notes":[1]}', /notes\.0: .*expected string/],
  ['{"version":"2"}', /"2" is not a version number/],
  ['[]', /no "version"/],
  ['{"version":2,', /JSON/],
  ['', /empty/],
])('refuses %j, and does not write over it', (content, message) => {
  const document = documentOf(content);
  expect(() => document.read()).toThrow(message);
  expect(() => document.write({ notes: [] })).toThrow(`cannot read the notes in ${document.path}`);
  expect(readFileSync(document.path, 'utf8')).toBe(content);
});

test('does not write over a file that a newer version has saved since it was read', () => {
  const document = documentOf('{"version":2,"notes":[]}');
  document.read();
  writeFileSync(document.path, '{"version":3}');
  expect(() => document.write({ notes: [] })).toThrow(/newer/);
});

test('says why it cannot save', () => {
  const document = new StoredDocument(join(tempDir(), 'gone', 'notes.json'), format);
  expect(() => document.write({ notes: [] })).toThrow(/cannot save the notes in .*ENOENT/);
});
