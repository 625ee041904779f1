import { describe, expect, it } from 'vitest';
import { completeFilter, quoteValue } from './completion.ts';
import { FILTER_FIELDS } from './fields.ts';
import { compileFilter, FilterError } from './filter.ts';
import { addResponse, requestSubject } from './subject.ts';

const URL = 'https://API.shop.test:8443/v2/Orders(1)?page=2&q=a*b';

function request() {
  const fields = [
    ['X-Trace', 'Abc'],
    ['X-Name', 'Gr\xc3\xb6\xc3\x9fe'],
  ];
  return requestSubject({ method: 'POST', version: 'HTTP/1.1', fields }, URL, 'api.shop.test');
}

function answered() {
  const subject = request();
  addResponse(subject, 503, [['Content-Type', 'application/JSON']]);
  subject.inBody = (search) => search('{"error":"out of stock \\ again"}');
  return subject;
}

describe('matching', () => {
  it.each([
    ['', true],
    ['host:*.shop.test method:POST status:5xx -path:/health header:x-trace body:"out of stock"', true],
    ['HOST:API.Shop.Test', true],
    ['host:shop.test', false],
    ['host:api.shop.test:8443', false],
    ['host:a*p*t', true],
    ['host:api.shop.test*test', false],
    ['host:api_shop.test', false],
    ['method:po', false],
    ['method:p*', true],
    ['path:/V2', true],
    ['path:/orders', false],
    ['path:/*/orders', true],
    ['path:*page', false],
    ['path:/v2/orders(1)?page=2', true],
    ['path~"^/v[12]/"', true],
    ['path~\\(1\\)$', true],
    ['(path~^/(v1|v2)/)', true],
    ['url:q=a*b', true],
    ['url:page*2', false],
    ['page=2', true],
    ['https://api.shop', true],
    ['test:8443', true],
    ['"or"', true],
    ['~"(?<n>v\\d)/\\u004f"', true],
    ['type:json', true],
    ['header:"x-trace: abc"', true],
    ['header:content-type', true],
    ['header:größe', true],
    ['header~^x-trace:.abd', false],
    ['body:"\\"error\\":"', true],
    ['body:"stock \\\\ again"', true],
    ['status:503', true],
    ['status:50X', true],
    ['status:5*', true],
    ['status:3xx', false],
    ['status:500-502', false],
    ['status>=503', true],
    ['status:<500', false],
    ['status~03$', true],
    ['method:GET or status:503', true],
    ['method:GET status:503 OR host:x', false],
    ['method:POST or method:GET status:200', true],
    ['(method:POST or method:GET) status:200', false],
    ['-(method:GET or status:200) and --v2', true],
  ])('%s is %s', (text, expected) => {
    expect(compileFilter(text).test(answered())).toBe(expected);
  });

  it.each([
    ['method:GET status:500', false],
    ['method:POST status:500', undefined],
    ['-status:500', undefined],
    ['method:POST or body:x', true],
    ['header:x-trace', true],
    ['header:set-cookie', undefined],
    ['duration>1s', undefined],
  ])('%s is %s for a request alone', (text, expected) => {
    expect(compileFilter(text).test(request())).toBe(expected);
  });

  it('says what it needs, and which hosts it could match', () => {
    expect([...compileFilter('host:a path:/b').needs]).toEqual([]);
    expect([...compileFilter('status:200 -body:x').needs]).toEqual(['response', 'body']);
    const hosts = (text) => ['A.test', 'b.test'].filter(compileFilter(text).mightMatchHost);
    expect(hosts('host:a.test path:/x')).toEqual(['A.test']);
    expect(hosts('-host:a.test')).toEqual(['b.test']);
    expect(hosts('host:a.test or path:/x')).toEqual(['A.test', 'b.test']);
  });

  it('answers patterns that would make a backtracking engine run for ever', () => {
    const text = `${'a'.repeat(50_000)}!`;
    expect(compileFilter('url~"^(a+)+$"').test({ url: text })).toBe(false);
    expect(compileFilter(`host:${'*a'.repeat(200)}*b`).test({ host: text })).toBe(false);
  });

  it.each(FILTER_FIELDS)('takes the example and the values of $name', ({ name, example, values = [] }) => {
    for (const text of [example, ...values.map((value) => `${name}:${value}`)])
      expect(compileFilter(text).test({})).toBeUndefined();
  });
});

describe('errors', () => {
  it.each([
    ['a hots:x', 'hots:', 'there is no field "hots"'],
    ['host: a', 'host:', 'a value is missing'],
    ['body:"abc', '"abc', 'never closed'],
    ['a (b', '(', 'never closed'],
    ['a) b', ')', 'closes nothing'],
    ['or a', 'or', 'before it'],
    ['a or', 'or', 'after it'],
    ['a -', '-', 'after it'],
    ['()', '(', 'after it'],
    ['status:abc', 'abc', '4xx'],
    ['duration>5parsecs', '5parsecs', 'takes a number'],
    ['size>1constructor', '1constructor', 'takes a number'],
    ['has:wings', 'wings', 'one of trailers'],
    ['host>5', 'host>5', 'followed by'],
    ['url~"a["', '"a["', 'not a valid regex'],
    ['url~"a(?=b)"', '"a(?=b)"', 'lookahead'],
    ['url~(a)\\1', '(a)\\1', 'backreferences'],
    ['url~a{900}b{900}', 'a{900}b{900}', 'too large'],
    [`${'('.repeat(40)}a`, '(', 'nested'],
    ['a'.repeat(4097), 'a', 'at most'],
  ])('%#: points at the fault', (text, faulty, message) => {
    let error = new Error('it was accepted');
    try {
      compileFilter(text);
    } catch (thrown) {
      error = thrown;
    }
    expect(error).toBeInstanceOf(FilterError);
    expect([text.slice(error.start, error.end), error.message]).toEqual([faulty, expect.stringContaining(message)]);
  });
});

describe('completion', () => {
  function results(typed) {
    const text = typed.replace('|', '');
    const { start, end, options } = completeFilter(text, typed.indexOf('|'), { host: ['cdn.api.test', 'api.test'] });
    return options.map(({ insert }) => text.slice(0, start) + insert + text.slice(end));
  }

  it.each([
    ['ho|', ['host:']],
    ['a -(Du|', ['a -(duration>']],
    ['met|h:GET', ['method:GET']],
    ['method:p|', ['method:POST ', 'method:PUT ', 'method:PATCH ', 'method:OPTIONS ']],
    ['host:api| x', ['host:api.test x', 'host:cdn.api.test x']],
    ['host:api.test|', ['host:cdn.api.test ']],
    ['body:"ho|', []],
  ])('%s', (typed, expected) => {
    expect(results(typed)).toEqual(expected);
  });

  it('offers every field where a term could start', () => {
    expect(results('a |')).toHaveLength(FILTER_FIELDS.length);
  });

  it('quotes a value only where it must', () => {
    expect(['a.b', 'a "b"\\'].map(quoteValue)).toEqual(['a.b', '"a \\"b\\"\\\\"']);
  });
});
