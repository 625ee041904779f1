import { readable } from '../byte-text.ts';
import { emptyCommand, type ShellCommand, type ShellText, UnclosedError } from './shell-text.ts';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

/** Reads one line of PowerShell, with its continuations and here-strings, as the commands on it. */
export function readPowerShellLine(source: ShellText): ShellCommand[] {
  let command = emptyCommand();
  const commands = [command];
  while (!source.done && !source.take(/\n/y)) {
    if (source.take(/[ \t\r]+|`[ \t\r]*\n|#[^\n]*|&(?= )|[\d*]?>{1,2}[ \t]*[^\s;|]+/y)) continue;
    const separator = source.take(/;|&&|\|\|?/y);
    if (separator === undefined) command.words.push(readWord(source, command.notes));
    else {
      const [only, ...more] = command.words;
      const isString = separator === '|' && only !== undefined && more.length === 0;
      command = emptyCommand(isString ? { text: `${only}\n` } : undefined);
      commands.push(command);
    }
  }
  return commands;
}

function readWord(source: ShellText, notes: string[]): string {
  if (source.take(/@'\r?\n/y)) return source.until("\n'@", 'a here-string');
  let word = '';
  let quoted = false;
  while (quoted || !source.sees(/[ \t\r\n;|]|`\r?\n|$/y)) {
    if (source.done) throw new UnclosedError('a quote');
    if (quoted && source.take(/""/y)) word += '"';
    else if (source.take(/"/y)) quoted = !quoted;
    else if (source.take(/`/y)) {
      const escaped = source.next();
      word += ESCAPES[escaped] ?? escaped;
    } else if (!quoted && source.take(/'/y)) {
      word += source.until("'", 'a quote');
      while (source.take(/'/y)) word += `'${source.until("'", 'a quote')}`;
    } else {
      const variable = source.take(/\$[a-z_(][\w:]*/iy);
      if (variable !== undefined) notes.push(`${readable(variable)} was not expanded, and was kept as it is written`);
      word += variable ?? source.take(/[^ \t\r\n;|`"'$]+/y) ?? source.next();
    }
  }
  // Commands for Windows PowerShell put a backslash before every quote, which curl's C runtime then takes off.
  return /(?<!\\)"/.test(word) ? word : word.replaceAll('\\"', '"');
}
