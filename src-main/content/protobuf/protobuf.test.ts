import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { tempDir, tempFile } from '../../../e2e/support/cleanup.ts';
import { messageLines } from './message-text.ts';
import { ProtoSchemas } from './proto-schemas.ts';

const shop = join(import.meta.dirname, '../testing/shop.proto');
const order = new ProtoSchemas([shop]).typeNamed('shop.Order');
const text = (hex, type) => {
  const lines = messageLines(Buffer.from(hex.replaceAll(' ', ''), 'hex'), type);
  return lines && [...lines].join('\n');
};

describe('with no schema', () => {
  test.each([
    ['08 9601', '1: 150'],
    ['08 ffffffffffffffffff01', '1: 18446744073709551615  # or -1'],
    ['12 02 6869', '2: "hi"'],
    ['12 02 ff22', '2: "\\xff\\x22"'],
    ['12 00', '2: ""'],
    ['1a 03 089601', '3 {\n  1: 150\n}'],
    ['1b 0801 1c', '3 {\n  1: 1\n}'],
    ['25 0000c03f', '4: 1069547520  # or 1.5 as a float'],
    ['29 000000000000f83f', '5: 4609434218613702656  # or 1.5 as a double'],
  ])('%s reads as %s', (hex, expected) => {
    expect(text(hex)).toBe(expected);
  });

  test.each(['00 00', '08', '12 05 6869', '0e 00', '1b 0801', '1c', '25 0000', '08 ffffffffffffffffffff01'])(
    '%s is not a message',
    (hex) => expect(text(hex)).toBeUndefined(),
  );
});

describe('with a schema', () => {
  test('every kind of field has its name and its exact value', () => {
    const sent = order.fromObject({
      order_id: '9007199254740993',
      item: 'thé',
      state: 'PAID',
      changes: [-1, 2],
      prices: { tea: 2.5 },
      placed: { seconds: 5 },
      token: Buffer.of(0, 65),
      weight: 0.1,
    });
    expect(text(Buffer.from(order.encode(sent).finish()).toString('hex'), order).split('\n')).toEqual([
      'order_id: 9007199254740993',
      'item: "thé"',
      'state: PAID',
      'changes: [-1, 2]',
      'prices {',
      '  key: "tea"',
      '  value: 2.5',
      '}',
      'placed {',
      '  seconds: 5',
      '}',
      'token: "\\x00A"',
      'weight: 0.1',
    ]);
  });

  test('fields that it lacks, or that do not fit it, keep their numbers and their order', () => {
    expect(text('7801 1007 1809', order)).toBe('15: 1\n2: 7\nstate: 9');
  });

  test('no bytes make it throw', () => {
    fc.assert(
      fc.property(fc.uint8Array({ max: 0x3f }), (bytes) => {
        expect(() => text(Buffer.from(bytes).toString('hex'), order)).not.toThrow();
      }),
    );
  });
});

describe('.proto files', () => {
  test("give the types of a call by the URL's path", () => {
    const schemas = new ProtoSchemas([shop]);
    const typeOf = (path, side) => schemas.typeOfCall(`https://shop.test${path}`, side)?.name;
    expect([typeOf('/shop.Orders/Get', 'request'), typeOf('/api/shop.Orders/Watch', 'response')]).toEqual([
      'Query',
      'Order',
    ]);
    expect([typeOf('/shop.Orders/constructor', 'request'), typeOf('/shop.Query/Get', 'request')]).toEqual([
      undefined,
      undefined,
    ]);
  });

  test.each(['utf-8', 'utf-16le', 'windows-1252'])('may be saved in %s with CRLF', (charset) => {
    const bytes = iconv.encode(readFileSync(shop, 'utf8').replaceAll('\n', '\r\n'), charset, { addBOM: true });
    expect(new ProtoSchemas([tempFile('shop.proto', bytes)]).report.types).toContain('shop.Order');
  });

  test('find imports from a folder above, and do without those that are missing', () => {
    const root = tempDir();
    mkdirSync(join(root, 'a/v1'), { recursive: true });
    writeFileSync(
      join(root, 'a/money.proto'),
      'syntax = "proto3"; import "a/v1/api.proto"; message Money { int32 cents = 1; }',
    );
    writeFileSync(
      join(root, 'a/v1/api.proto'),
      `syntax = "proto3"; import "a/money.proto"; import "lost.proto";
       message Bill { Money total = 1 [(validate.rules).message.required = true]; Lost lost = 2; }`,
    );
    const schemas = new ProtoSchemas([join(root, 'a/v1/api.proto')]);
    expect(schemas.report.files[0].error).toBe('Fields of the type Lost are shown by number. Add lost.proto.');
    expect(text('0a020805 12020801', schemas.typeNamed('Bill'))).toBe('total {\n  cents: 5\n}\n2 {\n  1: 1\n}');
  });

  test('that cannot be read are named with the cause, and the others still count', () => {
    const broken = tempFile('broken.proto', 'syntax = "proto3";\nmessage A { string = 1; }');
    const { report } = new ProtoSchemas([broken, tempFile('gone.proto'), tempFile('empty.proto', ''), shop]);
    expect(report.files.map(({ error }) => error)).toEqual([
      expect.stringMatching(/^broken\.proto: .*line 2/),
      'gone.proto: there is no such file',
      'empty.proto declares no message type.',
      null,
    ]);
    expect(report.types).toContain('shop.Query');
  });
});
