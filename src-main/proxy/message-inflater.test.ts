import { constants, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MessageInflater } from './message-inflater.ts';

const final = (text) => deflateRawSync(text);
const flushed = (text, options = {}) =>
  deflateRawSync(text, { finishFlush: constants.Z_SYNC_FLUSH, ...options }).subarray(0, -4);

async function inflated(...blocks) {
  const sent = Buffer.concat(blocks);
  const { data, note } = await new MessageInflater().inflate({ data: sent, size: sent.length });
  return note ?? String(data);
}

test.each([
  ['an empty message', [flushed('')], ''],
  ['a final block', [final('tea'), Buffer.of(0)], 'tea'],
  ['a final block with no empty one after it', [final('tea')], 'tea'],
  [
    'blocks after a final one',
    [final('green tea '), flushed('green tea', { dictionary: Buffer.from('green tea ') })],
    'green tea green tea',
  ],
  ['endless final blocks', Array(300).fill(final('a')), 'Shown still compressed: it has over 256 final blocks.'],
])('%s', async (_, blocks, text) => {
  expect(await inflated(...blocks)).toBe(text);
});
