const BRIEF_CHARACTERS = 500;

/** Enough of a URL or a start line to fill a title. One can be a megabyte long, and laying that out takes a second. */
export function brief(text: string): string {
  return text.length > BRIEF_CHARACTERS ? `${text.slice(0, BRIEF_CHARACTERS)}…` : text;
}
