import { type Draft, type DraftBody, type DraftField, MAX_TIMEOUT_MS, newDraft } from '../../../src-shared/draft.ts';
import { fieldValue } from '../../../src-shared/field.ts';
import { type CurlPreview, MAX_DRAFTS } from '../../../src-shared/ipc/format-calls.ts';
import { splitUrl } from '../../http/raw/origin.ts';
import { readable, toByteText, utf8Of } from '../byte-text.ts';
import { textOfBytes } from '../har/har-text.ts';
import { WarningList } from '../warning-list.ts';
import type { CurlRequest } from './curl-requests.ts';
import { type FileConsent, LocalFiles } from './local-files.ts';
import { notesOn, readCurlCommands, skippedCommand } from './read-curl.ts';

/** A draft compresses its text as the fields say, so a body that has a coding already goes as bytes. */
function draftBody({ body, fields }: CurlRequest): DraftBody {
  if (body === 'missing' || body.length === 0) return { kind: 'none' };
  const coded = fieldValue(fields, 'content-encoding') !== undefined;
  const text = coded ? undefined : textOfBytes(body, fieldValue(fields, 'content-type'), false);
  return text === undefined ? { kind: 'bytes', base64: body.toString('base64') } : { kind: 'text', text };
}

function draftOf(request: CurlRequest): Draft {
  const { method, url, target, version, body } = request;
  const split = splitUrl(url);
  const notes = notesOn(request, request.ignoredFlags);
  const follows = { host: split?.authority, 'content-length': String(body === 'missing' ? 0 : body.length) };
  const fields = request.fields.map(([name, value]): DraftField => {
    if (utf8Of(value) === undefined) notes.push(`the value of ${name} was not UTF-8, and is now`);
    const auto = Object.entries(follows).some(([own, implied]) => own === name.toLowerCase() && implied === value);
    return auto ? { name, value, auto } : { name, value: readable(value) };
  });
  if (fieldValue(request.fields, 'host') === undefined) fields.unshift({ name: 'Host', value: '', off: true });
  if (split !== undefined && split.target !== target) notes.push('ignored --request-target');
  return newDraft(
    { method: readable(method), url: readable(url), version, fields, body: draftBody(request) },
    { followRedirects: request.followRedirects, timeoutMs: Math.min(request.timeoutMs, MAX_TIMEOUT_MS) },
    notes.length === 0 ? [] : [`From curl: ${notes.join('; ')}.`],
  );
}

/** What pasted commands would send, as drafts for the replay editor. */
export function previewCurl(text: string, consent: FileConsent): CurlPreview {
  const files = new LocalFiles(consent);
  const warnings = new WarningList();
  const drafts: Draft[] = [];
  let count = 0;
  for (const command of readCurlCommands(toByteText(text), files)) {
    if ('problem' in command) warnings.add(skippedCommand(command));
    else for (const request of command.requests) if (count++ < MAX_DRAFTS) drafts.push(draftOf(request));
  }
  return { count, drafts, files: [...files.named], warnings: warnings.report() };
}
