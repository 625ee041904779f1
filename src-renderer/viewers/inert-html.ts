// A preview is kept inert three times over: its frame is sandboxed, its policy allows no source but data:, and what
// could act or fetch is taken out here. The last matters because no policy stops a <link rel=preconnect>.

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:";
const REMOVED =
  'script, link, meta, base, iframe, frame, frameset, object, embed, portal, fencedframe, template, source, track, set, animate';
const ADDRESSES =
  /^(?:.*href|src|srcset|imagesrcset|poster|background|action|formaction|ping|manifest|attributionsrc)$/;
/** Taking an element out can change how the rest is parsed, so cleaning is repeated until it finds nothing. */
const MOST_ROUNDS = 5;

function clean(page: Document): boolean {
  let changed = false;
  // A page can shadow the members of its document and of its forms with elements of the same name.
  const all = (selector: string) => Document.prototype.querySelectorAll.call(page, selector);
  for (const element of all(REMOVED)) {
    element.remove();
    changed = true;
  }
  for (const element of all('*')) {
    for (const name of Element.prototype.getAttributeNames.call(element)) {
      const inline = name === 'src' && /^data:image\//i.test(Element.prototype.getAttribute.call(element, name) ?? '');
      if (inline || !(name.startsWith('on') || ADDRESSES.test(name))) continue;
      Element.prototype.removeAttribute.call(element, name);
      changed = true;
    }
  }
  return changed;
}

/** The page as text for a sandboxed frame, or undefined if it cannot be made inert. */
export function inertHtml(source: string): string | undefined {
  const parser = new DOMParser();
  let html = source;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const page = parser.parseFromString(html, 'text/html');
    const changed = clean(page);
    if (!changed && round > 0)
      return `<!doctype html><meta http-equiv="Content-Security-Policy" content="${POLICY}">${html}`;
    html = `<!doctype html>${Document.prototype.querySelector.call(page, ':root')?.outerHTML ?? ''}`;
  }
  return undefined;
}
