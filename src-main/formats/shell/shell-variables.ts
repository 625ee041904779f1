const MAX_EXPANDED = 1024 * 1024;
/** They are repeated at each use of the variable. */
const MAX_NOTES = 5;

/** The variables that the text itself has set. The environment is never read. */
export class ShellVariables {
  readonly #known = new Map<string, { readonly value: string; readonly notes: readonly string[] }>();

  has(name: string): boolean {
    return this.#known.has(name);
  }

  /** `notes` are those on what in the value was not run or known. */
  set(name: string, value: string, notes: readonly string[]): void {
    this.#known.set(name, { value, notes: [...new Set(notes)].slice(0, MAX_NOTES) });
  }

  forget(name: string): void {
    this.#known.delete(name);
  }

  /** Adds the variable's own notes to `notes`. */
  get(name: string, notes: string[]): string | undefined {
    const known = this.#known.get(name);
    notes.push(...(known?.notes ?? []));
    return known?.value;
  }
}

/** `expand` for one word or here-document, with a limit on all that it gives. */
export function limited(expand: () => string): () => string {
  let expanded = 0;
  return () => {
    const value = expand();
    expanded += value.length;
    if (expanded > MAX_EXPANDED) throw new Error('its variables make a word of more than 1 MB');
    return value;
  };
}

export function notSetNote(written: string): string {
  return `${written} is not set in the text, and was kept as it is written`;
}
