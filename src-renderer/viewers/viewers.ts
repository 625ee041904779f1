import { type BodyFacts, isGrpc, MAX_LAID_OUT_BYTES } from '../../src-shared/content.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { tokensIn } from '../detail/take-apart.ts';
import type { Language } from '../editor/appearance.ts';
import { listsEntries } from '../messages/entries-viewer.tsx';
import { isGraphql, isHtml, isImage, isJson, isJsonLines, isXml } from './body-kinds.ts';
import { HexViewer } from './hex-viewer.tsx';
import { JsonTree } from './json-tree.tsx';
import { showsText } from './text-viewer.tsx';
import { TokenViewer } from './token-viewer.tsx';
import type { Viewer } from './viewer.ts';
import {
  FormViewer,
  HtmlPreview,
  ImageViewer,
  MAX_FORM_BYTES,
  MAX_IMAGE_BYTES,
  MAX_PREVIEW_BYTES,
} from './whole-body-viewers.tsx';

function when(suits: boolean, score: number): number {
  return suits ? score : 0;
}

function isWhole({ ended, size }: BodyFacts, limit = MAX_LAID_OUT_BYTES): boolean {
  return ended && size <= limit;
}

function languageOf(facts: BodyFacts): Language {
  const type = parseMediaType(facts.contentType).essence;
  if (isJson(facts)) return isJsonLines(facts, type) ? 'outline' : 'json';
  return isHtml(facts, type) ? 'html' : isXml(facts, type) ? 'xml' : 'text';
}

function protobufScore(facts: BodyFacts, type: string): number {
  if (isGrpc(type)) return 70;
  if (/proto/.test(type) && !isJson(facts)) return when(isWhole(facts), facts.protobuf === false ? 5 : 70);
  return when(facts.protobuf === true, 30);
}

const VIEWERS: readonly Viewer[] = [
  { title: 'Events', score: (_, type) => when(type === 'text/event-stream', 90), View: listsEntries('events') },
  { title: 'Lines', score: (facts, type) => when(isJsonLines(facts, type), 90), View: listsEntries('lines') },
  { title: 'Messages', score: (_, type) => when(isGrpc(type), 90), View: listsEntries('grpc') },
  { title: 'Parts', score: (_, type) => when(type.startsWith('multipart/'), 90), View: listsEntries('parts') },
  {
    title: 'Image',
    score: (facts, type) => when(isImage(facts, type) && isWhole(facts, MAX_IMAGE_BYTES), 90),
    View: ImageViewer,
  },
  {
    title: 'GraphQL',
    score: (facts, type) => when(isGraphql(facts, type) && isWhole(facts), 80),
    ...showsText('graphql', () => 'outline'),
  },
  { title: 'Protobuf', score: protobufScore, ...showsText('protobuf', () => 'outline') },
  { title: 'JSON', score: (facts) => when(isJson(facts), 65), ...showsText('json', languageOf) },
  { title: 'Tree', score: (facts, type) => when(isJson(facts) && !isJsonLines(facts, type), 60), View: JsonTree },
  {
    title: 'XML',
    score: (facts, type) => when(isXml(facts, type) && isWhole(facts), 55),
    ...showsText('markup', () => 'xml'),
  },
  {
    title: 'HTML',
    score: (facts, type) => when(isHtml(facts, type) && isWhole(facts) && !isJson(facts), 55),
    ...showsText('markup', () => 'html'),
  },
  {
    title: 'Preview',
    score: (facts, type) => when(isHtml(facts, type) && isWhole(facts, MAX_PREVIEW_BYTES) && !isJson(facts), 50),
    View: HtmlPreview,
  },
  {
    title: 'Form',
    score: (facts, type) => when(type === 'application/x-www-form-urlencoded' && facts.size <= MAX_FORM_BYTES, 50),
    View: FormViewer,
  },
  { title: 'Text', score: ({ charset }) => (charset === null ? 1 : 20), ...showsText('text', languageOf) },
  {
    title: 'JWT',
    score: ({ charset, start }) => when(charset !== null && tokensIn(start).length > 0, 15),
    View: TokenViewer,
  },
  { title: 'Hex', score: () => 10, form: 'bytes', View: HexViewer },
];

/** The viewers that suit a body, the best first. Text and Hex suit every body. */
export function viewersFor(facts: BodyFacts): Viewer[] {
  const type = parseMediaType(facts.contentType).essence;
  return VIEWERS.map((viewer) => ({ viewer, score: viewer.score(facts, type) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ viewer }) => viewer);
}
