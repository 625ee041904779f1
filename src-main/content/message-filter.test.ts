import { expect, test } from 'vitest';
import { filterMessages } from './message-filter.ts';

const messages = [
  { from: 'client', kind: 'text', data: Buffer.from('{"order":"THÉ"}') },
  { from: 'origin', kind: 'text', data: Buffer.from(`${'a'.repeat(5000)} thé`) },
  { from: 'origin', kind: 'binary', data: Buffer.of(0, 0xca, 0xfe, 0x61) },
  { from: 'client', kind: 'ping', data: Buffer.alloc(0) },
];

function positionsOf(filter) {
  const found = [];
  for (let from = 0; from < messages.length; ) {
    const { positions, next } = filterMessages(
      messages.slice(from),
      { text: '', regex: false, sender: null, ...filter },
      from,
    );
    found.push(...positions);
    from = next;
  }
  return found;
}

test.each([
  [{ text: 'thé' }, [0, 1]],
  [{ text: 'thé', sender: 'origin' }, [1]],
  [{ sender: 'client' }, [0, 3]],
  [{ text: '{"o' }, [0]],
  [{ text: 'ca fe' }, [2]],
  [{ text: '61' }, [2]],
  [{ text: '^\\{.*\\}$', regex: true }, [0]],
  [{ text: '(a+)+b', regex: true }, []],
])('%j lets through the messages at %j', (filter, expected) => {
  expect(positionsOf(filter)).toEqual(expected);
});

test('a regex that is not valid is refused with the cause', () => {
  expect(() => positionsOf({ text: '(', regex: true })).toThrow('missing closing )');
});
