import { messageOf } from '../../../src-shared/failure.ts';
import { readCmdLine } from './cmd-line.ts';
import { readPosixLine } from './posix-line.ts';
import { hasPowerShellVariable, readPowerShellLine } from './powershell-line.ts';
import { type ShellCommand, ShellText, UnclosedError } from './shell-text.ts';
import { ShellVariables } from './shell-variables.ts';

/** A curl command without the program's name, or why one could not be read. */
export type FoundCommand = { readonly line: number } & (
  | { readonly command: ShellCommand }
  | { readonly problem: string }
);

const PROMPT =
  /(?:PS [^>\n]{0,200}>|[A-Z]:\\[^>\n]{0,200}>|(?:\([\w.-]+\) )?\[?[\w.-]{1,64}@[^$#%\n]{1,200}[$#%] |[$%>] |\xe2\x9d\xaf )[ \t]*/y;
const CURL = /^(?:.*[\\/])?curl(?:\.exe)?$/i;
const WRAPPER =
  /^(?:sudo|time|env|command|exec|nohup|timeout|[\d.]+[sm]?|-[iE]|do|then|if|elif|while|until|[!{]|[a-z_]\w*=.*)$/is;
/** Any other line is prose, a code fence or another program, and its quotes need not pair up. */
const MAY_RUN_CURL =
  /^(?:(?:echo|printf|cat|export|readonly|local|declare|sudo|time|env|command|exec|nohup|do|then)\s|[a-z_]\w*=|\$[\w:]+ *=|@['"]\s*$|(?:& )?["']?(?:[^\s"']{0,200}[\\/])?curl(?:\.exe)?["']?(?:[\s\xc2\\^`]|$))|[|;&] ?curl(?:\.exe)?\s/i;
/** Prose can begin with these words too, so what follows must look like curl's arguments. */
const SCRIPTED_CURL = /^(?:(?:if|elif|while|until|timeout [\d.]+[sm]?|[!{]) +|\( *){1,3}curl\s+(?:[-"'$\\]|http)/;
const LONE_FLAG = /[ \t]*--?[a-z][\w-]* +["']/iy;
/** After a broken command, reading goes back to its second line. This bounds how often the whole text is read. */
const MAX_REREADS = 50;

function readLine(source: ShellText, line: string, prompt: string, variables: ShellVariables): ShellCommand[] {
  const text = line.trimEnd();
  const beforeSingleQuote = text.split(/\s\$?'/, 1)[0] ?? '';
  const singleQuoted = beforeSingleQuote !== text;
  const forWindows = /^\S*curl\.exe\b/i.test(text) && !text.endsWith('\\');
  if (/\s\^$/.test(text) || /\s\^"|\^\\\^"/.test(beforeSingleQuote) || /^[A-Z]:/.test(prompt))
    return readCmdLine(source);
  const asPowerShell = /\s`$|(?:^|\s)@['"]$|^& /.test(text) || prompt.startsWith('PS ') || (forWindows && singleQuoted);
  if (asPowerShell || (!text.endsWith('\\') && hasPowerShellVariable(text, variables))) {
    return readPowerShellLine(source, variables);
  }
  return forWindows ? readCmdLine(source) : readPosixLine(source, variables);
}

/** Where CRLF or CR ends the lines of commands, it is a line end inside quotes too. A multipart body needs its CRLFs. */
function withLineFeeds(text: string): string {
  if (!text.includes('\n')) return text.replaceAll('\r', '\n');
  const endsLines = !/(?<!\r)\n/.test(text) || /\\\r\n|\r\n(?:curl |$)/.test(text);
  const keep = !endsLines || /\r\nContent-Disposition:/i.test(text);
  return keep ? text : text.replace(/\r{1,2}\n/g, '\n');
}

/** The curl commands in a Latin-1 view of a script or a message, each for a POSIX shell, cmd.exe or PowerShell. */
export function* findCurlCommands(text: string): Generator<FoundCommand> {
  const source = new ShellText(withLineFeeds(text));
  const variables = new ShellVariables();
  let line = 1;
  let counted = 0;
  let reread = 0;
  while (!source.done) {
    // Files that were joined keep their byte-order marks.
    while (source.take(/[ \t\r\n\f]+|\xc2\xa0|\xef\xbb\xbf|\xe2\x80\x8b/y));
    for (; counted < source.at; counted++) if (source.text.charCodeAt(counted) === 0x0a) line++;
    const prompt = source.take(PROMPT) ?? '';
    const first = source.line();
    const nextLine = source.at + first.length + 1;
    if (first.startsWith('#') || !(MAY_RUN_CURL.test(first) || SCRIPTED_CURL.test(first))) {
      source.at = nextLine;
      continue;
    }
    let commands: ShellCommand[];
    try {
      commands = readLine(source, first, prompt, variables);
    } catch (error) {
      reread += Math.max(0, (error instanceof UnclosedError ? text.length : source.at) - nextLine);
      const giveUp = reread > MAX_REREADS * text.length + 1_000_000;
      if (giveUp) return yield { line, problem: `${messageOf(error)}, and the text after it was not read` };
      if (/curl/i.test(first)) yield { line, problem: messageOf(error) };
      source.at = nextLine;
      continue;
    }
    if (source.sees(LONE_FLAG)) commands.at(-1)?.notes.push('the next line starts with a flag, but no \\ joins it on');
    for (const command of commands) {
      const program = command.words.findIndex((word) => !WRAPPER.test(word));
      if (!CURL.test(command.words[program] ?? '')) continue;
      yield { line, command: { ...command, words: command.words.slice(program + 1) } };
    }
  }
}
