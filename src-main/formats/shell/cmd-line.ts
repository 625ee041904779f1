// A command for cmd.exe is read twice: by cmd, which takes the carets, and by curl's C runtime, which takes the quotes.
import { emptyCommand, type ShellCommand, type ShellText } from './shell-text.ts';

/** Some versions of Chrome leave an `&` between `^"` and `^"` bare. A real separator has a blank before it. */
const BARE_AMPERSAND = /(?<![\s"&])&/y;

/** Reads one line for cmd.exe, with its continuations, as the commands on it. */
export function readCmdLine(source: ShellText): ShellCommand[] {
  const commands: ShellCommand[] = [];
  let line = '';
  let quoted = false;

  function finish(): void {
    const command = emptyCommand();
    command.words.push(...splitArguments(line));
    commands.push(command);
    line = '';
  }

  while (!source.done && !source.take(/\r?\n/y)) {
    // Browsers double every backslash, although the C runtime halves them only before a quote. What they meant counts.
    const backslashes = source.take(/(?:\^\\){1,1000}/y);
    if (backslashes !== undefined) {
      const count = backslashes.length / 2;
      if (source.sees(/(?:\^\\){0,100000}\^?"/y)) line += '\\'.repeat(count);
      else line += '\\'.repeat(source.sees(/\^?[$`]/y) ? Math.floor(count / 2) : Math.ceil(count / 2));
      if (source.take(/\^"/y)) line += '"';
    } else if (source.sees(/\\/y)) {
      // cmd takes `\"` for the end of a quote, which whoever wrote it did not mean.
      line += source.take(/\\["\\]?/y);
    } else if (quoted) {
      // Chrome used to write carets inside plain quotes too, where cmd leaves them.
      if (source.take(/\^(?=[!#$%&<>@[\]^{|}\x80-\xff])|(?<=%)\^/y)) line += source.next();
      else {
        quoted = !source.sees(/"/y);
        line += source.take(/[^"^\\\r\n]+/y) ?? source.next();
      }
    } else if (source.take(/\^[ \t]*\r?\n/y)) line += source.take(/\r?\n/y) ? '\n' : '';
    else if (source.take(/\^/y)) line += source.next();
    else if (source.sees(BARE_AMPERSAND)) line += source.next();
    else if (source.take(/[&|]{1,2}/y)) finish();
    else if (source.take(/\d?>{1,2}[ \t]*(?:&\d|"[^"\n]*"|[^\s&|]+)/y)) continue;
    else {
      quoted = source.sees(/"/y);
      line += source.take(/[^"^\\&|>\s]+/y) ?? source.next();
    }
  }
  finish();
  return commands;
}

/** Microsoft's rules for `argv`: backslashes count only before a quote, and `""` inside quotes is one quote. */
function splitArguments(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quoted = false;
  const tokens = /(\\+)("?)|""?|[ \t]+|[^\\" \t]+/y;
  for (let match = tokens.exec(line); match !== null; match = tokens.exec(line)) {
    const [token, backslashes, quote] = match;
    if (!quoted && /^[ \t]/.test(token)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= '';
    if (backslashes !== undefined && quote) {
      word += '\\'.repeat(backslashes.length >> 1);
      if (backslashes.length % 2 === 1) word += '"';
      else tokens.lastIndex--;
    } else if (token === '""' && quoted) word += '"';
    else if (token.startsWith('"')) {
      quoted = !quoted;
      tokens.lastIndex -= token.length - 1;
    } else word += token;
  }
  if (quoted) throw new Error('a quote is never closed');
  return word === undefined ? words : [...words, word];
}
