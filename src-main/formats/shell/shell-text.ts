/** What a command reads on its standard input, where the text says so. */
export type ShellInput = { readonly text: string } | { readonly file: string };

/** A command as a shell would start it. Its words are Latin-1 views of bytes. */
export interface ShellCommand {
  readonly words: string[];
  input: ShellInput | undefined;
  /** What a shell would have done differently, because nothing is run here. */
  readonly notes: string[];
}

export function emptyCommand(input?: ShellInput): ShellCommand {
  return { words: [], input, notes: [] };
}

/** A place in the text of a script. */
export class ShellText {
  readonly text: string;
  at = 0;

  constructor(text: string) {
    this.text = text;
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  /** `pattern` must be sticky. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  /** Moves past `pattern`, which must be sticky, if it comes next. */
  take(pattern: RegExp): string | undefined {
    const start = this.at;
    if (!this.sees(pattern)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  next(): string {
    return this.text.charAt(this.at++);
  }

  /** The text before the next `closer`, and moves past both. */
  until(closer: string, what: string): string {
    const end = this.text.indexOf(closer, this.at);
    if (end < 0) throw new UnclosedError(what);
    const text = this.text.slice(this.at, end);
    this.at = end + closer.length;
    return text;
  }

  /** The rest of this line, without moving. */
  line(): string {
    const end = this.text.indexOf('\n', this.at);
    return this.text.slice(this.at, end < 0 ? undefined : end);
  }
}

/** The text ended inside something. */
export class UnclosedError extends Error {
  constructor(what: string) {
    super(`${what} is never closed`);
  }
}
