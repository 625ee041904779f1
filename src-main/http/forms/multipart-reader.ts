import { readFieldBlock } from '../../wire/field-block.ts';
import { CR, LF } from '../../wire/syntax.ts';
import { type Body, type BodyInit, pulledBody, toBody } from '../message/body.ts';
import { ProtocolError } from '../message/errors.ts';
import { Header } from '../message/header.ts';
import { parseStrictMediaType } from './strict-media-type.ts';

export interface Part {
  readonly header: Header;
  /** The `name` of a `form-data` part. */
  readonly formName: string | undefined;
  /** The `filename`, without any folders. */
  readonly fileName: string | undefined;
  /** It ends when the next part is asked for. */
  readonly body: Body;
}

const MAX_PART_HEAD_BYTES = 64 * 1024;
const MAX_PADDING_BYTES = 1024;
/** What follows the boundary in a delimiter line, and the beginnings of that. */
const DELIMITER_END = /^(?:--|[ \t]*\r?\n)/;
const UNFINISHED_END = /^(?:-|[ \t]*\r?)$/;

/** Reads a multipart body (RFC 2046 §5.1) part by part, taking from its source only as fast as it is read. */
export class MultipartReader implements AsyncIterable<Part> {
  readonly #source: Body;
  /** A line feed, two dashes and the boundary. */
  readonly #delimiter: Buffer;
  /** Starts with a line end, so that the first delimiter is found like any other. */
  #buffer: Buffer = Buffer.from('\r\n');
  /** How many bytes at the start of the buffer are a line end that belongs to no content. */
  #lead = 2;
  #state: 'content' | 'head' | 'ended' = 'content';
  #parts = 0;
  /** Whether the lines end in CRLF, as they should. The first delimiter decides. */
  #crlf: boolean | undefined;

  constructor(source: BodyInit, boundary: string) {
    this.#source = toBody(source);
    this.#delimiter = Buffer.from(`\n--${boundary}`, 'latin1');
  }

  /** Skips what is left of the part before. Undefined after the last one. */
  async nextPart(): Promise<Part | undefined> {
    const number = ++this.#parts;
    while ((await this.#content()) !== null);
    if (this.#state === 'ended') return undefined;
    const header = await this.#head();
    const disposition = parseStrictMediaType(Buffer.from(header.get('Content-Disposition') ?? '', 'latin1').toString());
    const fileName = disposition.parameters.get('filename')?.split(/[/\\]/).at(-1);
    return {
      header,
      formName: disposition.type === 'form-data' ? disposition.parameters.get('name') : undefined,
      fileName: fileName || undefined,
      body: pulledBody(
        async () => (number === this.#parts ? this.#content() : null),
        () => {},
      ),
    };
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Part> {
    for (let part = await this.nextPart(); part !== undefined; part = await this.nextPart()) yield part;
  }

  async #fill(): Promise<void> {
    const data = await this.#source.read();
    if (data === null) throw new ProtocolError('the multipart body ends before its closing boundary');
    this.#buffer = Buffer.concat([this.#buffer, data]);
  }

  /** The buffer starts with the line feed of the delimiter line. */
  async #head(): Promise<Header> {
    for (;;) {
      const text = this.#buffer.toString('latin1', 0, MAX_PART_HEAD_BYTES);
      const end = /\n(\r?\n)/.exec(text);
      if (end !== null) {
        const { fields, defect } = readFieldBlock(text, 1);
        if (defect !== undefined) throw new ProtocolError(`in a multipart head, ${defect}`);
        this.#buffer = this.#buffer.subarray(end.index + 1);
        this.#lead = end[0].length - 1;
        this.#state = 'content';
        return new Header(fields);
      }
      if (text.length === MAX_PART_HEAD_BYTES) {
        throw new ProtocolError(`a multipart head is over ${MAX_PART_HEAD_BYTES} bytes`);
      }
      await this.#fill();
    }
  }

  /** The next bytes before a delimiter, or null once that has been passed. */
  async #content(): Promise<Buffer | null> {
    while (this.#state === 'content') {
      const { at, ending } = this.#findDelimiter();
      const data = this.#buffer.subarray(this.#lead, Math.max(at, this.#lead));
      if (ending !== undefined) {
        this.#crlf ??= ending.endsWith('\r\n');
        this.#state = ending === '--' ? 'ended' : 'head';
        const feed = this.#buffer.indexOf(LF, at);
        this.#buffer = this.#buffer.subarray(feed + this.#delimiter.length + ending.length - 1);
      } else if (data.length > 0) {
        this.#buffer = this.#buffer.subarray(at);
        this.#lead = 0;
      } else await this.#fill();
      if (data.length > 0) return data;
    }
    return null;
  }

  /** Where a delimiter starts, with its `ending`; or, without one, how much of the buffer is surely content. */
  #findDelimiter(): { at: number; ending?: string } {
    const buffer = this.#buffer;
    const size = this.#delimiter.length;
    for (let feed = buffer.indexOf(this.#delimiter); feed >= 0; feed = buffer.indexOf(this.#delimiter, feed + 1)) {
      if (this.#crlf && buffer[feed - 1] !== CR) continue;
      const at = this.#crlf ? feed - 1 : feed;
      const after = buffer.toString('latin1', feed + size, feed + size + MAX_PADDING_BYTES);
      const ending = DELIMITER_END.exec(after)?.[0];
      if (ending !== undefined) return { at, ending };
      if (after.length < MAX_PADDING_BYTES && UNFINISHED_END.test(after)) return { at };
    }
    return { at: buffer.length - size };
  }
}
