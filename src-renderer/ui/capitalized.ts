/** An error's message starts in lower case, so that it can follow a colon. Standing alone, it starts a sentence. */
export function capitalized(message: string): string {
  return message.charAt(0).toUpperCase() + message.slice(1);
}
