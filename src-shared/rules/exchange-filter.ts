import { quoteValue } from '../filter/completion.ts';
import { pathStart } from '../filter/subject.ts';

/** A filter for this method, host and path, and for this query if there is one, with a few words that name it. */
export function filterForExchange({ method, host, url }: { method: string; host: string; url: string }) {
  const [, written, query] = /^([^?]*)(.*)$/s.exec(url.slice(pathStart(url))) ?? [];
  const path = written || '/';
  const exactPath = `^${path.replace(/[\\^$.*+?()[\]{}|"]/g, '\\$&')}$`;
  const terms = [`method:${quoteValue(method)}`, `host:${quoteValue(host)}`, `path~"${exactPath}"`];
  if (query) terms.push(`url:${quoteValue(query)}`);
  return { match: terms.join(' '), label: `${method} ${path.slice(0, 80)}` };
}
