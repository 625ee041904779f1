/** One element of a regex: an escape, a class, a counted repeat, or a character. */
const ELEMENT = /\\(?:[pPxu]\{[^}]*\}|x\w\w|u\w{4}|[cpP]\w|\d+|.)|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\{[\d,]*\}|./gs;
const PLAIN = /^(?:[\w !"#%&',/:;<=>@`~-]|\\[!-/:-@[-^`{-~])$/;

/**
 * The longest text, in lower case, that every match of a regex must hold; empty where none is plain to see. Looking
 * for it first is many times quicker than running the regex, and rules most texts out.
 */
export function requiredText(source: string): string {
  // Flags and quoted stretches change what the characters after them mean.
  if (/\(\?[^:<P]|\\Q/.test(source)) return '';
  const runs = [''];
  let depth = 0;
  for (const [element] of source.matchAll(ELEMENT)) {
    if (element === '|' && depth === 0) return '';
    if (element === '(') depth++;
    const run = runs.pop() ?? '';
    if (depth === 0 && PLAIN.test(element)) runs.push(run + element.slice(-1));
    else runs.push(/^[?*{]/.test(element) ? run.slice(0, -1) : run, '');
    if (element === ')') depth--;
  }
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest)).toLowerCase();
}
