const MAX_INDENTED_DEPTH = 40;
const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));
/** Elements whose content is not markup, or whose white space matters. */
const VERBATIM = new Set(['script', 'style', 'pre', 'textarea']);
/** Elements that the next of their kind closes. */
const SELF_ENDING = new Set(['li', 'p', 'dt', 'dd', 'tr', 'td', 'th', 'option']);

interface Token {
  readonly kind: 'open' | 'close' | 'text' | 'other';
  readonly text: string;
  readonly name: string;
}

function after(source: string, end: string, from: number): number {
  const found = source.indexOf(end, from);
  return found < 0 ? source.length : found + end.length;
}

function tagEnd(source: string, start: number): number {
  if (source.startsWith('<!--', start)) return after(source, '-->', start);
  if (source.startsWith('<![CDATA[', start)) return after(source, ']]>', start);
  const stop = /=\s*(["'])|>/g;
  stop.lastIndex = start;
  for (let found = stop.exec(source); found; found = stop.exec(source)) {
    if (found[1] === undefined) return stop.lastIndex;
    stop.lastIndex = after(source, found[1], stop.lastIndex);
  }
  return source.length;
}

function* tokensOf(source: string, html: boolean): Generator<Token> {
  const tagStart = /<(?:(\/?)([\p{L}_:][^\s/>]*)|[!?])/gu;
  for (let at = 0; at < source.length; ) {
    tagStart.lastIndex = at;
    const found = tagStart.exec(source);
    const text = source.slice(at, found?.index);
    if (text.trim() !== '') yield { kind: 'text', text, name: '' };
    if (!found) return;
    const name = (html ? found[2]?.toLowerCase() : found[2]) ?? '';
    at = tagEnd(source, found.index);
    let kind: Token['kind'] = found[1] ? 'close' : 'open';
    if (html && kind === 'open' && VERBATIM.has(name)) {
      const closing = new RegExp(`</${name}`, 'gi');
      closing.lastIndex = at;
      at = after(source, '>', closing.exec(source)?.index ?? source.length);
      kind = 'other';
    } else if (source.startsWith('<![CDATA[', found.index)) kind = 'text';
    else if (name === '' || source[at - 2] === '/' || (html && VOID.has(name))) kind = 'other';
    yield { kind, text: source.slice(found.index, at), name };
  }
}

/** XML or HTML with one element a line. It changes only the white space between tags, and takes any input. */
export function* indentMarkup(source: string, html: boolean): Generator<string> {
  const open: string[] = [];
  let held: Token[] = [];
  let started = false;
  const line = (text: string) => {
    const indent = started ? `\n${'  '.repeat(Math.min(open.length, MAX_INDENTED_DEPTH))}` : '';
    started = true;
    return indent + text;
  };

  // An opening tag and its text are held back, to go on one line if the closing tag comes next.
  function* release() {
    for (const token of held) {
      yield line(token.text.trim());
      if (token.kind === 'open') open.push(token.name);
    }
    held = [];
  }

  for (const token of tokensOf(source, html)) {
    if (token.kind === 'text' && held.length === 1) held.push(token);
    else if (token.kind === 'close' && held[0]?.name === token.name) {
      yield line([...held.splice(0), token].map(({ text }) => text).join(''));
    } else {
      yield* release();
      const closes = token.kind === 'close' ? open.slice(-MAX_INDENTED_DEPTH).reverse().indexOf(token.name) + 1 : 0;
      open.length -= closes;
      if (html && token.kind === 'open' && SELF_ENDING.has(token.name) && open.at(-1) === token.name) open.pop();
      if (token.kind === 'open') held = [token];
      else yield line(token.text.trim());
    }
  }
  yield* release();
}
