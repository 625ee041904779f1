import { messageOf } from '../../../src-shared/failure.ts';
import { fieldFromText } from '../../../src-shared/field-text.ts';
import type { ActionOf } from '../../../src-shared/rules/actions.ts';
import { compileFind } from '../../../src-shared/rules/rule.ts';
import { decodeText, detectCharset, encodeText } from '../../content/charset.ts';
import { codingsOf, knownCoding } from '../../content/codings.ts';
import { decodeContent, decodeWhole } from '../../content/decode-content.ts';
import { encodeContent, encodeWhole } from '../../content/encode-content.ts';
import { NO_BODY } from '../../http/raw/body.ts';
import type { Head } from '../../wire/head.ts';
import { LF, NO_BYTES } from '../../wire/syntax.ts';
import { dataOf, MAX_HELD_BYTES, trailersOf } from '../held-body.ts';
import { changedStream, withContent } from '../reframing.ts';
import type { Behaviour } from '../step.ts';
import { onEitherSide } from './either-side.ts';

const LINE_STREAM = /^(?:text\/event-stream|application\/(?:x-ndjson|jsonl))/i;

function replacer(find: string, replacement: string, regex: boolean | undefined): (text: string) => string {
  if (!regex) return (text) => text.replaceAll(find, () => replacement);
  const compiled = compileFind(find);
  return (text) => compiled.matcher(text).replaceAll(replacement);
}

export function replace({ find, with: replacement, regex }: ActionOf<'replace'>): Behaviour {
  const inText = replacer(find, replacement, regex);
  const inBytes = replacer(fieldFromText(find), fieldFromText(replacement), regex);

  /** In the body's charset if that gives its bytes back, and otherwise on the bytes, so nothing else is disturbed. */
  function replaced(bytes: Buffer, head: Head): Buffer {
    const charset = detectCharset(head.get('content-type'), bytes);
    const text = decodeText(bytes, charset.name);
    if (text.includes('\ufffd')) return Buffer.from(inBytes(bytes.toString('latin1')), 'latin1');
    const result = inText(text);
    return result === text ? bytes : encodeText(result, charset);
  }

  async function* byLines(content: AsyncIterable<Buffer>, head: Head): AsyncGenerator<Buffer> {
    let rest = NO_BYTES;
    for await (const bytes of content) {
      const all = Buffer.concat([rest, bytes]);
      const end = all.length > MAX_HELD_BYTES ? all.length : all.lastIndexOf(LF) + 1;
      rest = all.subarray(end);
      if (end > 0) yield replaced(all.subarray(0, end), head);
    }
    if (rest.length > 0) yield replaced(rest, head);
  }

  return onEitherSide(async (message, { side, request, step, hold }) => {
    const { head } = message;
    if (message.body === NO_BODY) return message;
    const codings = codingsOf(head.fields);
    if (LINE_STREAM.test(head.get('content-type') ?? '') && head.contentLength < 0 && codings.every(knownCoding)) {
      step.changed(side);
      const content = (data: AsyncIterable<Buffer>) =>
        encodeContent(byLines(decodeContent(data, codings), head), codings);
      return changedStream(message, request.head, { content });
    }
    const { body, pieces, shortfall } = await hold();
    try {
      if (shortfall !== undefined) throw new Error(`the body ${shortfall}`);
      const { bytes, notes } = await decodeWhole(dataOf(pieces), codings, MAX_HELD_BYTES);
      if (notes[0] !== undefined) throw new Error(notes[0].text.replace(/\.$/, ''));
      const result = replaced(bytes, head);
      if (result.equals(bytes)) return { head, body };
      const content = await encodeWhole(result, codings);
      if (head.get('content-range') !== undefined && content.length !== dataOf(pieces).length) {
        throw new Error('the body is a range, and would no longer fit it');
      }
      const changed = withContent(head, content, trailersOf(pieces));
      step.changed(side);
      return changed;
    } catch (error) {
      step.note(`nothing was replaced: ${messageOf(error)}`);
      return { head, body };
    }
  });
}
