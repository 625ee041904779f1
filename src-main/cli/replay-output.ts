import type { Field } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { detectCharset, looksLikeText, type StreamingTextDecoder, textDecoder } from '../content/charset.ts';
import { codingsOf } from '../content/codings.ts';
import { decodeContent } from '../content/decode-content.ts';
import type { BodyPiece } from '../wire/body-piece.ts';
import type { ResponseHead } from '../wire/head.ts';
import { printable } from './printable.ts';
import { remark } from './stderr.ts';
import { print } from './stdout.ts';

const write = (output: Uint8Array | string) => print([output]);

/** Keeps lines and tabs, and nothing that a terminal would obey. */
function forTerminal(text: string): string {
  return printable(text.replaceAll('\r\n', '\n'), '\t\n');
}

/** Prints the head, the decoded body as it arrives, and any trailers. A pipe gets bytes, and a terminal gets text. */
export async function printResponse(head: ResponseHead, body: AsyncIterable<BodyPiece>): Promise<void> {
  const terminal = process.stdout.isTTY;
  const writeLines = (latin1: string) =>
    write(terminal ? forTerminal(fieldText(latin1)) : Buffer.from(latin1, 'latin1'));
  let trailers: readonly Field[] = [];
  async function* data(): AsyncGenerator<Buffer> {
    for await (const piece of body) {
      trailers = piece.trailers ?? trailers;
      if (piece.data.length > 0) yield piece.data;
    }
  }

  await writeLines(head.text);
  let decoder: StreamingTextDecoder | undefined;
  let lineOpen = false;
  for await (const bytes of decodeContent(data(), codingsOf(head.fields), { onNote: ({ text }) => remark(text) })) {
    if (terminal && decoder === undefined) {
      const { name } = detectCharset(head.get('content-type'), bytes);
      if (!looksLikeText(bytes, name)) return remark('the body is not text: send the output to a file to get it');
      decoder = textDecoder(name);
    }
    await write(decoder === undefined ? bytes : forTerminal(decoder.write(bytes)));
    lineOpen = bytes.at(-1) !== 0x0a;
  }
  if (lineOpen && (terminal || trailers.length > 0)) await write('\n');
  if (trailers.length > 0) await writeLines(`\r\n${trailers.map(([name, value]) => `${name}: ${value}\r\n`).join('')}`);
}
