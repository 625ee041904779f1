import { printfOutput, undoBackslashes } from './backslash-escapes.ts';
import { expandDocument, readDocumentLines, readPosixWord } from './posix-word.ts';
import { emptyCommand, type ShellCommand, type ShellInput, type ShellText } from './shell-text.ts';
import type { ShellVariables } from './shell-variables.ts';

// Pasting leaves blanks after a closing backslash, joins lines into `\ -H`, and brings along the `>` prompt.
// A comment in backquotes is the only kind that can stand inside a command.
const SPACE = /[ \t\r]+|\xc2\xa0|\\[ \t\r]*\n(?:> +(?=-|['"]?http))?|\\(?=[ \t]+-|$)|`#[^`\n]*`/y;
/** A subshell that runs curl, or an assignment of what it prints. */
const ENCLOSED_CURL = /(?:\w+="?\$)?\(\s*(?=curl\s)/y;
const DECLARES = /^(?:export|readonly|local|declare)$/;
const ASSIGNMENT = /^([a-z_]\w*)(\+?)=/i;

interface HereDocument {
  readonly command: ShellCommand;
  readonly delimiter: string;
  readonly expands: boolean;
  readonly stripsTabs: boolean;
}

/** Reads one line of a POSIX script, with its continuations and here-documents, as the commands on it. */
export function readPosixLine(source: ShellText, variables: ShellVariables): ShellCommand[] {
  let command = emptyCommand();
  const commands = [command];
  const piped = new Set<ShellCommand>();
  const documents: HereDocument[] = [];
  let enclosed = false;

  function skipSpace(): void {
    while (source.take(SPACE));
  }
  function word(): string {
    skipSpace();
    return readPosixWord(source, variables, command.notes, enclosed);
  }
  /** A variable that stands alone and without quotes gives a word for each of its own. */
  function words(): string[] {
    const splits = source.sees(/\$(?:\w+|\{\w+\})(?=\s|$)/y);
    return splits ? (word().match(/[^ \t\n]+/g) ?? []) : [word()];
  }
  function finish(): void {
    assign(command, variables);
    command = emptyCommand();
    commands.push(command);
  }

  for (skipSpace(); !source.done && !source.take(/\n/y); skipSpace()) {
    if (source.take(/#[^\n]*/y)) continue;
    if (source.take(/<<</y)) command.input = { text: `${word()}\n` };
    else if (source.take(/<</y)) {
      const stripsTabs = source.take(/-/y) !== undefined;
      const expands = !source.sees(/[ \t]*['"\\]/y);
      documents.push({ command, delimiter: word(), expands, stripsTabs });
    } else if (source.take(/</y)) command.input = { file: word() };
    else if (source.take(/[\d&]?>[>&|]?/y)) word();
    else if (source.take(/&&|\|\||;/y)) finish();
    else if (source.take(/\|&?/y)) {
      finish();
      piped.add(command);
      if (documents.length === 0) source.take(/\s+/y);
    } else if (source.take(/&/y)) {
      if (source.sees(/\S/y)) command.notes.push('an unquoted & ends the command, as it would in a shell');
      finish();
    } else if (enclosed ? source.take(/\)"?/y) : startsCommand(command) && source.take(ENCLOSED_CURL)) {
      enclosed = !enclosed;
      finish();
    } else for (const each of words()) command.words.push(each);
  }
  assign(command, variables);
  for (const document of documents) document.command.input = { text: readHereDocument(source, document, variables) };
  commands.forEach((each, index) => {
    const before = commands[index - 1];
    if (before === undefined || !piped.has(each) || each.input !== undefined) return;
    each.input = outputOf(before);
    if (each.input !== undefined) each.notes.push(...before.notes);
  });
  return commands;
}

function startsCommand({ words }: ShellCommand): boolean {
  return words.length === 0 || (words.length === 1 && DECLARES.test(words[0] ?? ''));
}

function assign({ words, notes }: ShellCommand, variables: ShellVariables): void {
  const assignments = DECLARES.test(words[0] ?? '') ? words.slice(1) : words;
  if (!assignments.every((word) => ASSIGNMENT.test(word))) return;
  for (const word of assignments) {
    const [start = '', name = '', appends] = ASSIGNMENT.exec(word) ?? [];
    const before = appends ? (variables.get(name, notes) ?? '') : '';
    variables.set(name, before + word.slice(start.length), notes);
  }
}

function readHereDocument(source: ShellText, document: HereDocument, variables: ShellVariables): string {
  const text = readDocumentLines(source, document.delimiter, document.stripsTabs);
  return document.expands ? expandDocument(text, variables, document.command.notes) : text;
}

/** What a command would print, for the few whose output follows from their words. */
function outputOf({ words: [program, ...args], input }: ShellCommand): ShellInput | undefined {
  if (program === 'cat' && args.length <= 1) return args[0] === undefined ? input : { file: args[0] };
  if (program === 'echo') {
    const flags = /^-[ne]+$/.test(args[0] ?? '') ? (args.shift() ?? '') : '';
    const text = flags.includes('e') ? undoBackslashes(args.join(' ')) : args.join(' ');
    return { text: flags.includes('n') ? text : `${text}\n` };
  }
  const text = program === 'printf' ? printfOutput(args[0] === '--' ? args.slice(1) : args) : undefined;
  return text === undefined ? undefined : { text };
}
