import { expect, test } from 'vitest';
import { viewersFor } from './viewers.ts';

const TEXT = { name: 'utf-8', source: 'guess' };

test.each([
  ['application/json', '{"a":1}', {}, 'JSON Tree Text Hex'],
  ['text/html', '[1, 2]', {}, 'JSON Tree Text Hex'],
  ['application/json', 'Bad gateway', {}, 'Text Hex'],
  ['text/plain', '[INFO] started', {}, 'Text Hex'],
  ['application/json', '<!DOCTYPE html><p>', {}, 'HTML Preview Text Hex'],
  ['application/json', '{"a":1}\n{"a":2}', {}, 'Lines JSON Text Hex'],
  ['application/x-ndjson', '', { ended: false }, 'Lines Text Hex'],
  ['application/json', '{"query":"query A { b }"}', {}, 'GraphQL JSON Tree Text Hex'],
  ['application/json', '{"query":"green tea"}', {}, 'JSON Tree Text Hex'],
  ['application/json', '{"token":"eyJhbGciOiJub25lIn0.e30."}', {}, 'JSON Tree Text JWT Hex'],
  ['text/plain', 'eyebrows.are.up', {}, 'Text Hex'],
  ['application/graphql', '{ b }', {}, 'GraphQL Text Hex'],
  ['application/soap+xml', '<a/>', {}, 'XML Text Hex'],
  ['application/xml', '<a/>', { size: 2 ** 30 }, 'Text Hex'],
  ['image/svg+xml', '<svg xmlns="">', {}, 'Image XML Text Hex'],
  ['application/octet-stream', '\x89PNG\r\n', { charset: null }, 'Image Hex Text'],
  ['application/x-www-form-urlencoded', 'a=1', {}, 'Form Text Hex'],
  ['application/x-www-form-urlencoded', '{"a":1}', {}, 'JSON Tree Form Text Hex'],
  ['multipart/mixed; boundary=b', '--b', {}, 'Parts Text Hex'],
  ['text/event-stream', 'data: 1', {}, 'Events Text Hex'],
  ['application/grpc-web+proto', '\0', { charset: null }, 'Messages Protobuf Hex Text'],
  ['application/x-protobuf', '\n\x02hi', {}, 'Protobuf Text Hex'],
  ['application/protobuf', '\xff\0', { charset: null, protobuf: false }, 'Hex Protobuf Text'],
  ['', '\x08\x01', { charset: null, protobuf: true }, 'Protobuf Hex Text'],
])('%s that starts %j (%j) is offered to %s', (contentType, start, more, titles) => {
  const facts = { contentType, start, size: 100, ended: true, charset: TEXT, protobuf: null, ...more };
  expect(viewersFor(facts).map(({ title }) => title)).toEqual(titles.split(' '));
});
