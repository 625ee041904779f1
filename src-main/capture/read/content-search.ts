import { isAscii } from 'node:buffer';
import type { Slot } from '../../../src-shared/exchange.ts';
import { fieldValue } from '../../../src-shared/field.ts';
import type { TextSearch } from '../../../src-shared/filter/subject.ts';
import { MAX_FILTER_LENGTH } from '../../../src-shared/filter/syntax.ts';
import { detectCharset, SNIFF_BYTES, type StreamingTextDecoder, textDecoder } from '../../content/charset.ts';
import { type Bytes, codingsOf } from '../../content/codings.ts';
import { decodeContent, decodeWhole } from '../../content/decode-content.ts';
import { asBuffer } from '../../http/message/as-buffer.ts';
import { ResponseHead } from '../../wire/head.ts';
import type { CaptureReader, ExchangeContents } from '../capture-reader.ts';
import { SLOTS } from '../file/packing.ts';
import type { Pace } from './pace.ts';

/** A long text is searched in windows, which overlap by as much as a filter can spell out. */
const WINDOW = 64 * 1024;
const OVERLAP = MAX_FILTER_LENGTH;
/** A match must also hold with this at a window's cut edges, so that a regex's `^` and `$` do not match there. */
const EDGE = '\uffff';
const SMALL_BODY_BYTES = 32 * 1024;
const SMALL_DECODED_BYTES = 1024 ** 2;
const OTHER_CHARSET = /charset(?!="?utf-8)/i;
const ESCAPE = 0x1b;

/** Such a body needs no sniffing. Escapes are how ISO-2022 writes other scripts in bytes that look like ASCII. */
function isPlainAscii(bytes: Buffer, type: string | null | undefined): boolean {
  return bytes.length < WINDOW && isAscii(bytes) && !bytes.includes(ESCAPE) && !OTHER_CHARSET.test(type ?? '');
}

/** Finds which of a filter's searches match in an exchange's bodies or messages, holding little of them at a time. */
export class ContentSearch {
  readonly found = new Set<TextSearch>();
  readonly #searches: readonly TextSearch[];
  readonly #pace: Pace;

  constructor(searches: readonly TextSearch[], pace: Pace) {
    this.#searches = searches;
    this.#pace = pace;
  }

  async inBodies(contents: ExchangeContents): Promise<void> {
    for (const slot of SLOTS) if (!this.#done) await this.#inBody(contents, slot);
  }

  async inMessages(reader: CaptureReader, id: number): Promise<void> {
    for (const { data } of reader.messages(id)) {
      if (this.#done) return;
      await (data.length < WINDOW ? this.#look(asBuffer(data).toString()) : this.#inText([data], textDecoder('utf-8')));
    }
  }

  get #done(): boolean {
    return this.found.size === this.#searches.length;
  }

  async #inBody({ exchange, body }: ExchangeContents, slot: Slot): Promise<void> {
    const message = exchange.slots[slot];
    if (message === undefined || message.wireSize === 0) return;
    const { fields } = new ResponseHead(message.head);
    const codings = codingsOf(fields, message.bodyForm);
    const type = fieldValue(fields, 'content-type');
    if (message.wireSize <= SMALL_BODY_BYTES) {
      const { bytes, notes } = await decodeWhole(Buffer.concat([...body(slot)]), codings, SMALL_DECODED_BYTES);
      if (!notes.some(({ kind }) => kind === 'capped')) {
        if (isPlainAscii(bytes, type)) return this.#look(bytes.toString('latin1'));
        const { name } = detectCharset(type, bytes);
        const plain = name === 'utf-8' && bytes.length < WINDOW && bytes[0] !== 0xef;
        return plain ? this.#look(bytes.toString()) : this.#inText([bytes], textDecoder(name));
      }
    }
    const start: Buffer[] = [];
    const content = decodeContent(body(slot), codings);
    for (let size = 0; size < SNIFF_BYTES; ) {
      const { value, done } = await content.next();
      if (done) break;
      start.push(value);
      size += value.length;
    }
    async function* whole() {
      yield* start;
      yield* content;
    }
    const decoder = textDecoder(detectCharset(type, Buffer.concat(start)).name);
    await this.#inText(whole(), decoder).finally(() => content.return(undefined));
  }

  async #inText(source: Bytes, decoder: StreamingTextDecoder): Promise<void> {
    let text = '';
    let before = '';
    for await (const bytes of source) {
      for (let at = 0; at < bytes.length; at += WINDOW) {
        text += decoder.write(bytes.subarray(at, at + WINDOW));
        if (text.length < WINDOW) continue;
        await this.#look(text, before, EDGE);
        if (this.#done) return;
        text = text.slice(-OVERLAP);
        before = EDGE;
      }
    }
    await this.#look(text + decoder.end(), before);
  }

  async #look(text: string, before = '', after = ''): Promise<void> {
    const lowered = text.toLowerCase();
    for (const search of this.#searches) {
      if (!this.found.has(search) && search(lowered) && search(before + lowered + after)) this.found.add(search);
      if (this.#pace.due) await this.#pace.rest();
    }
  }
}
