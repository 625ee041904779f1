/** The most requests that one command can stand for. */
export const MAX_REQUESTS = 10_000;

const TOO_MANY = `its URLs stand for more than ${MAX_REQUESTS.toLocaleString('en')} requests`;
const PART = /\\([[\]{}])|\[\]|\[[\da-f]*:[\da-f:.]*(?:%[^\]]*)?\]|\{([^{}[\]]+)\}|\[([^\]]*)\]|[^\\[\]{}]+|\\/iy;

function range(text: string): string[] | undefined {
  const [, from, to, by = '1'] = /^(\d+|[a-z])-(\d+|[a-z])(?::(\d+))?$/i.exec(text) ?? [];
  if (from === undefined || to === undefined || /\d/.test(from) !== /\d/.test(to)) return undefined;
  const digits = /\d/.test(from);
  const [first, last] = digits ? [Number(from), Number(to)] : [from.charCodeAt(0), to.charCodeAt(0)];
  const step = Number(by);
  if (last < first || step < 1) return undefined;
  const length = Math.floor((last - first) / step) + 1;
  if (length > MAX_REQUESTS) throw new Error(TOO_MANY);
  return Array.from({ length }, (_, index) => {
    const value = first + index * step;
    return digits ? String(value).padStart(from.startsWith('0') ? from.length : 0, '0') : String.fromCharCode(value);
  });
}

/** The URLs that `{a,b}` and `[1-9]` in `url` stand for, or undefined for brackets that curl would refuse. */
export function expandUrlGlob(url: string, off: boolean, room: number): string[] | undefined {
  if (room < 1) throw new Error(TOO_MANY);
  if (off) return [url];
  let urls = [''];
  for (PART.lastIndex = 0; PART.lastIndex < url.length; ) {
    const match = PART.exec(url);
    if (match === null) return undefined;
    const [whole, escaped, set, span] = match;
    const choices = span !== undefined ? range(span) : (set?.split(',') ?? [escaped ?? whole]);
    if (choices === undefined) return undefined;
    if (urls.length * choices.length > room) throw new Error(TOO_MANY);
    urls = urls.flatMap((start) => choices.map((choice) => start + choice));
  }
  return urls;
}
