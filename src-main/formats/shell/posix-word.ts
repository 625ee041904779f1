// The quoting of POSIX shells (XCU §2.2), with bash's `$'…'`. Nothing is run, and the environment is never read.
import { excerpt } from '../../wire/syntax.ts';
import { readable } from '../byte-text.ts';
import { printfOutput, undoBackslashes } from './backslash-escapes.ts';
import { ShellText, UnclosedError } from './shell-text.ts';
import { limited, notSetNote, type ShellVariables } from './shell-variables.ts';

// C2 A0 is the no-break space that web pages put between the words of a command.
const WORD_END = /[ \t\r\n;&|<>]|\xc2\xa0|$/y;
const TYPOGRAPHIC_QUOTE = /\xe2\x80[\x98\x99\x9c\x9d]/y;
const CAT_DOCUMENT = /\$\( ?cat ?<< ?(['"]?)\w{1,40}\1[ \t]{0,9}\n/y;

/** Reads the word that starts here. Inside parentheses, the one that closes them ends it too. */
export function readPosixWord(source: ShellText, variables: ShellVariables, notes: string[], enclosed = false): string {
  if (source.sees(TYPOGRAPHIC_QUOTE)) throw new Error(`it has typographic quotes: replace them with ' or "`);
  let word = '';
  const expansion = limited(() => readExpansion(source, variables, notes));
  while (!source.sees(WORD_END) && !(enclosed && source.sees(/\)/y))) {
    if (source.take(/'/y)) word += source.until("'", 'a quote');
    else if (source.take(/\$'/y)) word += readAnsiQuoted(source);
    else if (source.take(/\$?"/y)) word += readDoubleQuoted(source, expansion);
    else if (source.take(/\\\r?\n/y)) continue;
    else if (source.take(/\\/y)) word += source.next();
    else if (source.sees(/[$`]/y)) word += expansion();
    else word += source.take(/[^ \t\r\n;&|<>)'"\\$`\xc2]+/y) ?? source.next();
  }
  return word;
}

function readAnsiQuoted(source: ShellText): string {
  const start = source.at;
  while (!source.take(/'/y)) {
    if (!source.take(/[^'\\]+|\\./sy)) throw new UnclosedError('a quote');
  }
  return undoBackslashes(source.text.slice(start, source.at - 1));
}

function readDoubleQuoted(source: ShellText, expansion: () => string): string {
  let text = '';
  while (!source.take(/"/y)) {
    if (source.done) throw new UnclosedError('a quote');
    if (source.take(/\\\r?\n/y)) continue;
    if (source.take(/\\(?=["\\$`])/y)) text += source.next();
    else if (source.sees(/[$`]/y)) text += expansion();
    else text += source.take(/[^"\\$`]+/y) ?? source.next();
  }
  return text;
}

/** What follows a `$` or a backquote. Whatever only a running shell could know stays as it is written. */
function readExpansion(source: ShellText, variables: ShellVariables, notes: string[]): string {
  const start = source.at;
  const printed = source.take(/\$\(printf '[^']*'\)/y);
  const output = printed && printfOutput([printed.slice("$(printf '".length, -"')".length)]);
  if (output !== undefined) return output;
  source.at = start;

  const document = readCatDocument(source, variables, notes);
  if (document !== undefined) return document;

  const variable = source.take(/\$(?:[a-z_]\w*|\{[^{}\n"]{1,200}\})/iy);
  if (variable !== undefined) {
    const [, name = '', fallback] = /^\$\{?(\w+)(?::?-([^$`'\\}]*))?\}?$/.exec(variable) ?? [];
    const value = variables.get(name, notes) ?? fallback;
    if (value === undefined) notes.push(notSetNote(readable(variable)));
    return value ?? variable;
  }
  if (source.take(/`/y)) source.until('`', 'a backquote');
  else if (source.take(/\$\(/y)) skipParenthesised(source);
  else return source.next();
  const written = source.text.slice(start, source.at);
  notes.push(`${excerpt(readable(written))} was not run, and was kept as it is written`);
  return written;
}

/** The lines of a here-document, and moves past the one that ends it. */
export function readDocumentLines(source: ShellText, delimiter: string, stripsTabs: boolean): string {
  let text = '';
  for (;;) {
    if (source.done) throw new UnclosedError('a here-document');
    if (stripsTabs) source.take(/\t+/y);
    const line = source.line();
    source.at += line.length + 1;
    if (line.trimEnd() === delimiter) return text;
    text += `${line}\n`;
  }
}

/** The text of a here-document whose delimiter has no quotes. */
export function expandDocument(text: string, variables: ShellVariables, notes: string[]): string {
  const written = new ShellText(text);
  const expansion = limited(() => readExpansion(written, variables, notes));
  let expanded = '';
  while (!written.done) {
    if (written.take(/\\\n/y)) continue;
    if (written.take(/\\(?=[\\$`])/y)) expanded += written.next();
    else if (written.sees(/[$`]/y)) expanded += expansion();
    else expanded += written.take(/[^\\$`]+/y) ?? written.next();
  }
  return expanded;
}

/** `$(cat <<END … END)`, which is a way to quote a body. */
function readCatDocument(source: ShellText, variables: ShellVariables, notes: string[]): string | undefined {
  const [, quote, delimiter] = /(['"]?)(\w+)\1\s*$/.exec(source.take(CAT_DOCUMENT) ?? '') ?? [];
  if (delimiter === undefined) return undefined;
  const text = readDocumentLines(source, delimiter, false);
  if (!source.take(/\s*\)/y)) throw new UnclosedError('"$("');
  return (quote ? text : expandDocument(text, variables, notes)).replace(/(?<!\n)\n+$/, '');
}

function skipParenthesised(source: ShellText): void {
  for (let depth = 1; depth > 0; ) {
    while (source.take(/[^()'"]+|'[^']*'|"[^"]*"|['"]/y));
    if (source.done) throw new UnclosedError('"$("');
    depth += source.next() === '(' ? 1 : -1;
  }
}
