// What a body is, by its label and by how it starts. Labels are often wrong, so the start counts for more.
import type { BodyFacts } from '../../src-shared/content.ts';

const JSON_START = /^\s*(?:\{\s*(?:["}]|$)|\[\s*(?:["{[\]]|(?:-?\d[\d.e+-]*|true|false|null)\s*[,\]]|$))/i;
const HTML_START = /^\s*(?:<!--.*?-->\s*)?<(?:!doctype html|html|head|body)[\s>]/is;
const IMAGE_START = /^(?:\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|.{4}ftypavi[fs])/s;
const GRAPHQL_QUERY = /"query"\s*:\s*"(?:\s|\\[nrt])*(?:(?:query|mutation|subscription|fragment)\b[^"]*?[{(]|\{|#)/;

export function isJson({ charset, start }: BodyFacts): boolean {
  return charset !== null && JSON_START.test(start);
}

/** JSON texts, one a line: by the label, or because the first line is a whole one and another follows. */
export function isJsonLines(facts: BodyFacts, type: string): boolean {
  if (/(?:nd-?json|jsonl|jsonlines|json-seq|stream\+json)$/.test(type)) return true;
  return isJson(facts) && /^[{[].*[}\]]\r?\n[{[]/.test(facts.start);
}

export function isHtml({ charset, start }: BodyFacts, type: string): boolean {
  return charset !== null && (HTML_START.test(start) || (type.includes('html') && start.includes('<')));
}

export function isXml(facts: BodyFacts, type: string): boolean {
  if (facts.charset === null || isHtml(facts, type)) return false;
  return /^\s*<(?:\?xml|svg)\s/.test(facts.start) || (type.endsWith('xml') && /^\s*</.test(facts.start));
}

export function isImage({ charset, start }: BodyFacts, type: string): boolean {
  if (charset === null) return type.startsWith('image/') || IMAGE_START.test(start);
  return type.startsWith('image/svg') && start.includes('<svg');
}

export function isGraphql(facts: BodyFacts, type: string): boolean {
  if (!isJson(facts)) return type === 'application/graphql' && facts.charset !== null;
  return (
    GRAPHQL_QUERY.test(facts.start) || /"operationName"\s*:.*"variables"\s*:|"persistedQuery"\s*:/s.test(facts.start)
  );
}
