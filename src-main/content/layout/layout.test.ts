import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytesOf, NEVER } from '../testing/bytes-of.ts';
import { indentQuery, layOutGraphql } from './graphql.ts';
import { jsonMembers } from './json-members.ts';
import { indentMarkup } from './markup.ts';

describe('the members of JSON', () => {
  const members = (text, container = 0, from = undefined) => jsonMembers(bytesOf(text), container, from, NEVER);

  test('keep their order, their duplicates and their digits', async () => {
    const found = await members(' {"2":12345678901234567890, "1":[1,{"a":"],"}],"\\u00e9":null,"2":{ }}\n');
    expect(found.members.map(({ name, kind, preview, count }) => [name, kind, preview, count])).toEqual([
      ['2', 'number', '12345678901234567890', 0],
      ['1', 'array', '[1,{"a":"],"}]', 2],
      ['é', 'literal', 'null', 0],
      ['2', 'object', '{ }', 0],
    ]);
    expect([found.next, found.fault]).toEqual([null, null]);
  });

  test('lie where they say, in any document', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(fc.jsonValue(), { maxLength: 5 }), async (values) => {
        const bytes = Buffer.from(JSON.stringify(values, null, 1));
        const found = await members(bytes);
        const written = found.members.map(({ span }) => JSON.stringify(JSON.parse(bytes.toString('utf8', ...span))));
        expect([written, found.fault]).toEqual([values.map((value) => JSON.stringify(value)), null]);
      }),
    );
  });

  test('come in batches, across windows of the text', async () => {
    const text = JSON.stringify({ list: Array.from({ length: 450 }, (_, n) => `${n}${'"é'.repeat(500)}`) });
    const [list] = (await members(text)).members;
    const previews = [];
    for (let from: number | null | undefined; from !== null; ) {
      const batch = await members(text, list.span[0], from);
      previews.push(...batch.members.map(({ preview }) => Number.parseInt(preview.slice(1), 10)));
      from = batch.next;
    }
    expect([list.count, previews]).toEqual([450, [...Array(450).keys()]]);
  });

  test.each([
    ['[1,2', 2, 'The JSON stops before its end.'],
    ['{"a":1,"b":{"c', 2, 'The JSON stops before its end.'],
    ['[1,NaN]', 1, 'This is not valid JSON: a value should be at byte 3.'],
    ['{"a":1,}', 1, 'This is not valid JSON: a name in double quotes should be at byte 7.'],
    ['[1] [2]', 1, 'More text follows this JSON value.'],
  ])('of %s are given up to the fault', async (text, count, fault) => {
    const found = await members(text);
    expect([found.members.length, found.fault]).toEqual([count, fault]);
  });
});

describe('markup', () => {
  const indented = (source, html) => [...indentMarkup(source, html)].join('');

  test('XML gets a line for each element', () => {
    const xml = '<?xml version="1.0"?><a x="1>2"><b> t </b><c/><!-- <d> --><e><![CDATA[<f>]]></e><g><h></h></g></a>';
    expect(indented(xml, false).split('\n')).toEqual([
      '<?xml version="1.0"?>',
      '<a x="1>2">',
      '  <b> t </b>',
      '  <c/>',
      '  <!-- <d> -->',
      '  <e><![CDATA[<f>]]></e>',
      '  <g>',
      '    <h></h>',
      '  </g>',
      '</a>',
    ]);
  });

  test('HTML keeps its scripts as they are, and needs no closing tags', () => {
    const html = '<UL><li>1 < 2<br><li>b</ul><script>if (a<b) x("</div>")</SCRIPT><p>';
    expect(indented(html, true).split('\n')).toEqual([
      '<UL>',
      '  <li>',
      '    1 < 2',
      '    <br>',
      '  <li>',
      '    b',
      '</ul>',
      '<script>if (a<b) x("</div>")</SCRIPT>',
      '<p>',
    ]);
  });

  test('nothing but white space changes, whatever the input', () => {
    const bits = fc.constantFrom(
      ...'<a> </a> <b < > /> " = <!-- --> <![CDATA[ ]]> <script> </script> x'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(bits, { maxLength: 30 }), fc.boolean(), (parts, html) => {
        expect(indented(parts.join(''), html).replace(/\s/g, '')).toBe(parts.join('').replace(/\s/g, ''));
      }),
    );
  });
});

describe('GraphQL', () => {
  test('a query on one line gets a line for each field', () => {
    const query =
      'query Q($id:ID!){me:user(id:$id,where:{a:"} {"}){name,...F ...on Admin@skip(if:true){role}}}fragment F on User{id}';
    expect(indentQuery(query)).toBe(`query Q($id: ID!) {
  me: user(id: $id, where: { a: "} {" }) {
    name
    ...F
    ... on Admin @skip(if: true) {
      role
    }
  }
}

fragment F on User {
  id
}`);
  });

  test('each request of a batch is shown with its variables, whose numbers stay exact', async () => {
    const batch = '[{"query":"{a}","variables":{"n":12345678901234567890}},{"operationName":"B","query":"{\\n b }"}]';
    expect(await layOutGraphql(Buffer.from(batch), NEVER)).toBe(
      '{\n  a\n}\n\n# variables\n{\n  "n": 12345678901234567890\n}\n\n# operationName: "B"\n\n{\n b }',
    );
  });
});
