import { readable, toByteText } from '../byte-text.ts';
import { emptyCommand, type ShellCommand, ShellText, UnclosedError } from './shell-text.ts';
import { limited, notSetNote, type ShellVariables } from './shell-variables.ts';

const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  a: '\x07',
  b: '\b',
  e: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const HERE_STRING = /@['"][ \t\r]*\n/y;
const NAME = '(?:env:)?[a-z_]\\w{0,200}';
const VARIABLE = new RegExp(`\\$(?:${NAME}|\\{${NAME}\\}|\\(\\$${NAME}\\))`, 'iy');
const ASSIGNMENT = new RegExp(`\\$${NAME}[ \\t]*=[ \\t]*`, 'iy');

/** The letter case of a name does not matter. The `$` keeps it apart from those of a POSIX shell. */
function keyOf(written: string): string {
  return `$${written.replace(/[^\w:]/g, '').toLowerCase()}`;
}

/** Whether the line sets a variable in PowerShell's way, or uses one that was so set. */
export function hasPowerShellVariable(line: string, variables: ShellVariables): boolean {
  const used = line.match(new RegExp(VARIABLE, 'gi')) ?? [];
  return new ShellText(line).sees(ASSIGNMENT) || used.some((written) => variables.has(keyOf(written)));
}

/** Reads one line of PowerShell, with its continuations and here-strings, as the commands on it. */
export function readPowerShellLine(source: ShellText, variables: ShellVariables): ShellCommand[] {
  let command = emptyCommand();
  const commands = [command];
  while (!source.done && !source.take(/\n/y)) {
    if (source.take(/[ \t\r]+|`[ \t\r]*\n|#[^\n]*|&(?= )|[\d*]?>{1,2}[ \t]*[^\s;|]+/y)) continue;
    if (command.words.length === 0 && readAssignment(source, variables)) continue;
    const separator = source.take(/;|&&|\|\|?/y);
    if (separator === undefined) command.words.push(readArgument(source, variables, command.notes));
    else {
      const [only, ...more] = command.words;
      const isString = separator === '|' && only !== undefined && more.length === 0;
      const notes = isString ? command.notes : [];
      command = { ...emptyCommand(isString ? { text: `${only}\n` } : undefined), notes };
      commands.push(command);
    }
  }
  return commands;
}

/** Only a plain value is kept. Of anything else, a curl command is left to be read, and the rest is passed over. */
function readAssignment(source: ShellText, variables: ShellVariables): boolean {
  const start = source.take(ASSIGNMENT);
  if (start === undefined) return false;
  const notes: string[] = [];
  const value = source.sees(/@?['"]|\d+\b|\$\w+\s/y) ? readWord(source, variables, notes) : undefined;
  if (value !== undefined && source.sees(/[ \t\r]*(?:[;#\n]|$)/y)) variables.set(keyOf(start), value, notes);
  else {
    variables.forget(keyOf(start));
    if (!source.sees(/(?:& )?curl(?:\.exe)?\s/iy)) source.take(/.*?(?=[;|] ?curl(?:\.exe)?\s|$)/imy);
  }
  return true;
}

function readArgument(source: ShellText, variables: ShellVariables, notes: string[]): string {
  const isHereString = source.sees(HERE_STRING);
  const word = readWord(source, variables, notes);
  // Commands for Windows PowerShell put a backslash before every quote, which curl's C runtime then takes off.
  return isHereString || /(?<!\\)"/.test(word) ? word : word.replaceAll('\\"', '"');
}

function readWord(source: ShellText, variables: ShellVariables, notes: string[]): string {
  const opener = source.take(HERE_STRING);
  if (opener !== undefined) {
    const quote = opener.charAt(1);
    // An empty one has a single line end, which belongs to both its first line and its last.
    source.at--;
    const text = source.until(`\n${quote}@`, 'a here-string').slice(1).replace(/\r$/, '');
    return quote === '"' ? expandHereString(text, variables, notes) : text;
  }
  const expansion = limited(() => readExpansion(source, variables, notes));
  let word = '';
  let quoted = false;
  while (quoted || !source.sees(/[ \t\r\n;|]|`\r?\n|$/y)) {
    if (source.done) throw new UnclosedError('a quote');
    if (quoted && source.take(/""/y)) word += '"';
    else if (source.take(/"/y)) quoted = !quoted;
    else if (!quoted && source.take(/'/y)) {
      word += source.until("'", 'a quote');
      while (source.take(/'/y)) word += `'${source.until("'", 'a quote')}`;
    } else if (source.take(/`/y)) word += readEscape(source);
    else if (source.sees(/\$/y)) word += expansion();
    else word += source.take(/[^ \t\r\n;|`"'$]+/y) ?? source.next();
  }
  return word;
}

function expandHereString(text: string, variables: ShellVariables, notes: string[]): string {
  const source = new ShellText(text);
  const expansion = limited(() => readExpansion(source, variables, notes));
  let expanded = '';
  while (!source.done) expanded += source.take(/[^`$]+/y) ?? (source.take(/`/y) ? readEscape(source) : expansion());
  return expanded;
}

/** What follows a backquote. */
function readEscape(source: ShellText): string {
  const code = source.take(/u\{(?:10|0?[\dA-Fa-f])?[\dA-Fa-f]{1,4}\}/y);
  if (code !== undefined) return toByteText(String.fromCodePoint(Number.parseInt(code.slice(2), 16)));
  const escaped = source.next();
  return ESCAPES[escaped] ?? escaped;
}

/** What starts with a `$`. Whatever only a running shell could know stays as it is written. */
function readExpansion(source: ShellText, variables: ShellVariables, notes: string[]): string {
  const written = source.take(VARIABLE);
  if (written === undefined) {
    if (source.sees(/\$\(/y)) notes.push('$(…) was not run, and was kept as it is written');
    return source.next();
  }
  const value = variables.get(keyOf(written), notes);
  if (value === undefined) notes.push(notSetNote(readable(written)));
  return value ?? written;
}
