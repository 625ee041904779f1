import type { JsonMember } from '../../../src-shared/content.ts';
import { indentJson } from '../../../src-shared/json-indenter.ts';
import { fixedBytes } from '../open-body/live-bytes.ts';
import { jsonMembers } from './json-members.ts';

const TOKEN = /"""[\s\S]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|#.*|\.\.\.|[$@]?[\w.+-]+|\S/g;

/** A query that was sent on one line, with one field a line. One that has its own layout keeps it. */
export function indentQuery(query: string): string {
  if (query.trim().includes('\n')) return query.trim();
  const parts: string[] = [];
  let depth = 0;
  let parentheses = 0;
  let previous = '';
  let beforePrevious = '';
  const newLine = () => `\n${'  '.repeat(Math.min(depth, 40))}`;
  function gapBefore(token: string): string {
    if (previous === '' || /^[(),:!\]]$/.test(token) || previous === '(' || previous === '[') return '';
    if (parentheses > 0) return ' ';
    if (token === '}') return newLine();
    if (previous === '...') return /^(?:on$|[{@])/.test(token) ? ' ' : '';
    if (depth === 0) return previous === '}' ? '\n\n' : ' ';
    const goesOn = token === '{' || token.startsWith('@') || previous === ':';
    return goesOn || (previous === 'on' && beforePrevious === '...') ? ' ' : newLine();
  }

  for (const [token] of query.matchAll(TOKEN)) {
    if (token === ',' && parentheses === 0) continue;
    if (token === '}' && parentheses === 0) depth = Math.max(0, depth - 1);
    parts.push(gapBefore(token), token);
    if (token === '{' && parentheses === 0) depth++;
    else if (token === '(') parentheses++;
    else if (token === ')') parentheses = Math.max(0, parentheses - 1);
    [beforePrevious, previous] = [previous, token];
  }
  return parts.join('');
}

/** A GraphQL request, or a batch of them, as its queries and their variables. */
export async function layOutGraphql(body: Buffer, signal: AbortSignal): Promise<string> {
  if (!/^\s*(?:\[|\{\s*")/.test(body.toString('latin1', 0, 1024))) return indentQuery(body.toString());
  const text = fixedBytes(body.length, (start, end) => body.subarray(start, end));

  async function membersAt(container: number): Promise<JsonMember[]> {
    const all: JsonMember[] = [];
    for (let from: number | undefined | null; from !== null; ) {
      const { members, next, fault } = await jsonMembers(text, container, from, signal);
      if (fault !== null) throw new Error('the request is not valid JSON');
      all.push(...members);
      from = next;
    }
    return all;
  }

  async function section({ name, kind, span }: JsonMember): Promise<string> {
    const written = body.toString('utf8', ...span);
    if (name === null && kind === 'object') return sections(span[0]);
    if (name === 'query' && kind === 'string') return indentQuery(JSON.parse(written));
    const title = `# ${JSON.stringify(name ?? '').slice(1, -1)}`;
    return kind === 'object' || kind === 'array' ? `${title}\n${indentJson(written)}` : `${title}: ${written}`;
  }

  async function sections(container: number): Promise<string> {
    const texts: string[] = [];
    for (const member of await membersAt(container)) texts.push(await section(member));
    return texts.join('\n\n');
  }
  return sections(0);
}
