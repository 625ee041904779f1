import { expect, it } from 'vitest';
import { withReader } from '../capture/capture-reader.ts';
import { tempCapture } from '../capture/testing/temp-capture.ts';
import { ExportJob } from './export-job.ts';
import { KnownSecrets } from './masking/known-secrets.ts';
import { maskExchange } from './masking/mask-exchange.ts';
import { Masker } from './masking/masker.ts';
import { MAX_WHOLE_BODY, readOutgoing } from './outgoing-exchange.ts';
import { writeSnippets } from './snippets/write-snippets.ts';

const capture = await tempCapture([{ method: 'POST', requestBody: 'tea' }]);

/** An exchange whose request says that it has this size, and fails if it is read. */
function exchangeOfSize(size: number) {
  const exchange = withReader(capture, (reader) => readOutgoing(reader, 1));
  const pieces = () => expect.unreachable('the body was read');
  return { ...exchange, slots: { request: { ...exchange.slots.request, size, pieces } } };
}

it('refuses to copy more than the clipboard is meant to hold', () =>
  withReader(capture, async (reader) => {
    const copy = (maxChars?: number) => new ExportJob(reader, [1], false).clipboardText('curl', maxChars);
    const text = await copy();
    expect(await copy(text.length)).toBe(text);
    await expect(copy(text.length - 1)).rejects.toThrow('too much for the clipboard');
  }));

it('writes no snippet for a body past the limit, and says so', async () => {
  const said = [];
  for await (const text of writeSnippets([exchangeOfSize(MAX_WHOLE_BODY + 1)], 'curl', (line) => said.push(line)))
    said.push(text);
  expect(said).toEqual(['exchange 1 was skipped: its body is larger than 32 MB']);
});

it('leaves a body that is too large to search out of a masked export, and counts it', async () => {
  const masker = new Masker();
  masker.startCounting();
  const { slots } = await maskExchange(exchangeOfSize(MAX_WHOLE_BODY + 1), masker, true);
  expect([slots.request.bodyForm, [...slots.request.pieces()]]).toEqual(['missing', []]);
  expect(masker.report().cautions).toEqual([expect.stringMatching(/^1 body left out/)]);
});

it('says when it could not follow every masked value to other places', () => {
  const masker = new Masker(new KnownSecrets(1));
  const text = 'token=first1234&token=second1234 and first1234, second1234';
  masker.text(text);
  masker.startCounting();
  expect(masker.text(text)).toBe('token=MASKED&token=MASKED and MASKED, second1234');
  expect(masker.report().cautions).toEqual([expect.stringContaining('too many different values')]);
});
