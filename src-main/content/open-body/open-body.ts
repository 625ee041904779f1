import { setMaxListeners } from 'node:events';
import type { Type } from 'protobufjs';
import type { BodyFacts, Charset, Entry, Form, Split } from '../../../src-shared/content.ts';
import { type Field, fieldValue } from '../../../src-shared/field.ts';
import { detectCharset, looksLikeText, SNIFF_BYTES, textDecoder } from '../charset.ts';
import { decodeContent } from '../decode-content.ts';
import { suggestFileName } from '../file-name.ts';
import { messageLines } from '../protobuf/message-text.ts';
import { readWireFields } from '../protobuf/wire-fields.ts';
import { LAYOUTS, SPLITTERS, toUtf8 } from './body-forms.ts';
import { DerivedBytes, type Workplace } from './derived-bytes.ts';
import { EntryList } from './entry-list.ts';
import { follow, type LiveBytes, settle } from './live-bytes.ts';
import { StoredBytes } from './stored-bytes.ts';

const MAX_TRIED_MESSAGE_BYTES = 1024 ** 2;
const PREVIEW_CHARACTERS = 240;
const MAX_PREVIEWED_MESSAGE_BYTES = 64 * 1024;

export interface BodyOrigin {
  readonly stored: LiveBytes;
  readonly fields: readonly Field[];
  readonly codings: readonly string[];
  readonly url: string;
  readonly messageType: Type | undefined;
  /** Called when the body is closed. */
  release(): void;
}

/** A body that the window is showing. Each form and list of it is worked out when it is first asked for. */
export class OpenBody {
  readonly origin: BodyOrigin;
  readonly #closing = new AbortController();
  readonly #workplace: Workplace;
  readonly #content: LiveBytes;
  readonly #forms = new Map<string, LiveBytes>();
  readonly #lists = new Map<Split, EntryList>();
  #holders = 1;
  #protobuf: boolean | undefined;

  constructor(origin: BodyOrigin, folder: string) {
    const { stored, codings } = origin;
    this.origin = origin;
    this.#workplace = { folder, signal: this.signal };
    setMaxListeners(0, this.signal);
    this.#content =
      codings.length === 0
        ? stored
        : new DerivedBytes(this.#workplace, (work) =>
            decodeContent(follow(stored, work), codings, {
              signal: work.signal,
              onNote: ({ text }) => work.note(text),
            }),
          );
  }

  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Keeps it open until the matching `release`. */
  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.#closing.abort();
    this.origin.release();
  }

  /** A text that differs whenever there is something new to read. */
  progress(): string {
    const lists = [...this.#lists.values()].map(({ index }) => index);
    const extents = [this.origin.stored, this.#content, ...this.#forms.values(), ...lists].map((one) => one.extent());
    return extents.map(({ size, ended }) => `${size}${ended}`).join();
  }

  async describe(): Promise<BodyFacts> {
    const { stored, fields, codings, url, messageType } = this.origin;
    const { start, charset } = await this.#sniff();
    const extent = this.#content.extent();
    const text = looksLikeText(start, charset.name);
    const contentType = fieldValue(fields, 'content-type') ?? '';
    if (extent.ended && extent.size <= MAX_TRIED_MESSAGE_BYTES && (!text || contentType.includes('proto'))) {
      this.#protobuf ??= readWireFields(this.#content.read(0, extent.size)) !== undefined;
    }
    return {
      ...extent,
      storedSize: stored.extent().size,
      codings,
      contentType,
      charset: text ? charset : null,
      start: text ? textDecoder(charset.name).write(start) : start.toString('latin1'),
      protobuf: this.#protobuf ?? null,
      messageType: messageType?.fullName.slice(1) ?? null,
      fileName: suggestFileName(fields, url),
    };
  }

  async form(form: Form): Promise<LiveBytes> {
    if (form === 'stored') return this.origin.stored;
    if (form === 'bytes') return this.#content;
    const { name, source } = (await this.#sniff()).charset;
    if (form === 'text' && name === 'utf-8' && source !== 'byte-order mark') return this.#content;
    const input = form === 'text' ? this.#content : await this.form(LAYOUTS[form].from);
    // The guess of a charset can change while the first bytes arrive.
    const key = `${form} ${name}`;
    const derived =
      this.#forms.get(key) ??
      new DerivedBytes(this.#workplace, (work) =>
        form === 'text'
          ? toUtf8(follow(input, work), name)
          : LAYOUTS[form].run(follow(input, work), { ...this.origin, signal: work.signal }),
      );
    this.#forms.set(key, derived);
    return derived;
  }

  /** The stored body is decoded once more for a list, piece by piece, to learn when each entry arrived. */
  list(split: Split): EntryList {
    const { stored, codings, fields } = this.origin;
    const list =
      this.#lists.get(split) ??
      new EntryList(this.#workplace, (work, arrived) => {
        const pieces = stored instanceof StoredBytes ? stored.followArrivals(work, arrived) : follow(stored, work);
        return SPLITTERS[split](decodeContent(pieces, codings, { signal: work.signal }), fields);
      });
    this.#lists.set(split, list);
    return list;
  }

  entry(split: Split, index: number): Entry {
    const { head, atMs, content } = this.list(split).entry(index);
    return { ...head, atMs, size: content.extent().size, preview: this.#preview(head.contentType, content) };
  }

  #preview(contentType: string, content: LiveBytes): string {
    const { size } = content.extent();
    const message = contentType === 'application/protobuf' && size <= MAX_PREVIEWED_MESSAGE_BYTES;
    const lines = message ? messageLines(content.read(0, size), this.origin.messageType) : undefined;
    if (lines !== undefined) {
      let text = '';
      for (const line of lines) {
        text += `${line.trim()} `;
        if (text.length > PREVIEW_CHARACTERS) break;
      }
      return text.slice(0, PREVIEW_CHARACTERS).trimEnd();
    }
    const start = content.read(0, SNIFF_BYTES);
    const { name } = detectCharset(contentType, start);
    if (looksLikeText(start, name)) return textDecoder(name).write(start).slice(0, PREVIEW_CHARACTERS);
    return start.toString('hex', 0, 48).replace(/..(?!$)/g, '$& ');
  }

  async #sniff(): Promise<{ start: Buffer; charset: Charset }> {
    await settle(this.#content, this.signal, () => this.#content.extent().size >= 1024 ** 2);
    const start = this.#content.read(0, Math.min(SNIFF_BYTES, this.#content.extent().size));
    return { start, charset: detectCharset(fieldValue(this.origin.fields, 'content-type'), start) };
  }
}
