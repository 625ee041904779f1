import { html } from '@codemirror/lang-html';
import { json } from '@codemirror/lang-json';
import { xml } from '@codemirror/lang-xml';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import './editor.css';

/** `outline` colours any text of names, strings, numbers and # comments: GraphQL, protobuf, a page out of large JSON. */
export type Language = 'text' | 'json' | 'html' | 'xml' | 'http' | 'hex' | 'outline';

const outline = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^#.*/)) return 'comment';
    if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return stream.match(/^\s*:/, false) ? 'propertyName' : 'string';
    if (stream.match(/^[\w.]+(?=:| \{$)/)) return 'propertyName';
    if (stream.match(/^-?\d[\w.+-]*/)) return 'number';
    if (stream.match(/^(?:true|false|null|query|mutation|subscription|fragment|on|\$\w+)\b/)) return 'keyword';
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
});

const http = StreamLanguage.define<{ part: 'start' | 'fields' | 'body' }>({
  startState: () => ({ part: 'start' }),
  blankLine(state) {
    state.part = 'body';
  },
  token(stream, state) {
    const { part } = state;
    if (part === 'fields' && stream.sol() && stream.match(/^:?[^:\s]+(?=:)/)) return 'propertyName';
    if (part === 'start') state.part = 'fields';
    else if (stream.string === '\r') state.part = 'body';
    stream.skipToEnd();
    return part === 'start' ? 'keyword' : null;
  },
});

const hex = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^\w+/)) return 'comment';
    if (stream.match(/^ {2}(?:\w\w )+/)) return null;
    stream.skipToEnd();
    return 'string';
  },
});

const LANGUAGES: Readonly<Record<Language, () => Extension>> = {
  text: () => [],
  json,
  html: () => html({ autoCloseTags: false }),
  xml: () => xml({ autoCloseTags: false }),
  http: () => http,
  hex: () => hex,
  outline: () => outline,
};

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.tagName], color: 'var(--syntax-name)' },
  { tag: [tags.string, tags.attributeValue], color: 'var(--syntax-string)' },
  { tag: [tags.number, tags.attributeName], color: 'var(--syntax-number)' },
  { tag: [tags.keyword, tags.bool, tags.null], color: 'var(--syntax-keyword)' },
  { tag: [tags.comment, tags.meta], color: 'var(--syntax-comment)' },
]);

export function languageSupport(language: Language): Extension {
  return LANGUAGES[language]();
}

/** What every editor shares. Only LF splits lines, so a CR stays in the text as it came. */
export function appearance(label: string): Extension {
  return [
    EditorState.lineSeparator.of('\n'),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    highlightSpecialChars({
      render(code, description, placeholder) {
        const mark = document.createElement('span');
        mark.className = code === 0x0d ? 'editor-control editor-cr' : 'editor-control';
        mark.title = description ?? '';
        mark.textContent = placeholder;
        return mark;
      },
    }),
    syntaxHighlighting(colours),
  ];
}
