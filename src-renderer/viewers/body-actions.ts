import { create } from 'zustand';
import type { Form, Span } from '../../src-shared/content.ts';
import { latin1View } from '../../src-shared/field-text.ts';
import { MAX_RANGE_BYTES } from '../../src-shared/ipc/content-calls.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { copyText } from '../ui/copy.tsx';
import type { MenuItem } from '../ui/menu.tsx';
import { toast } from '../ui/toast.tsx';
import { hexOf } from './hex-dump.ts';
import type { Body } from './use-body.ts';

const MAX_HEX_COPY_BYTES = 4 * 1024 ** 2;
/** A save that takes longer than this is announced, and can be cancelled. */
const QUIET_SAVE_MS = 300;

/** The paths that bodies are being saved to. */
export const useSaving = create<readonly string[]>(() => []);

async function readToCopy(body: Body, form: Form, limit = MAX_RANGE_BYTES): Promise<Uint8Array> {
  const tooLarge = new Error(`over ${formatSize(limit)} is too much for the clipboard: save it instead`);
  if (body.facts.size > limit) throw tooLarge;
  const { bytes, size } = await call('content.read', { body: body.id, form, start: 0, length: limit, wait: true });
  if (size > limit) throw tooLarge;
  return bytes;
}

async function copyForm(body: Body, form: Form): Promise<void> {
  await copyText(new TextDecoder().decode(await readToCopy(body, form)), 'the body');
}

async function copyBase64(body: Body): Promise<void> {
  await copyText(btoa(latin1View(await readToCopy(body, 'bytes'))), 'the body as Base64');
}

/** As text, or as Base64 if it is binary. */
export function copyBody(body: Body): Promise<void> {
  return body.facts.charset === null ? copyBase64(body) : copyForm(body, 'text');
}

/** Copies a stretch of the form `text`. */
export async function copySpan(body: Body, [start, end]: Span): Promise<void> {
  if (end - start > MAX_RANGE_BYTES) throw new Error('this value is too much for the clipboard');
  const { bytes } = await call('content.read', { body: body.id, form: 'text', start, length: end - start });
  await copyText(new TextDecoder().decode(bytes), 'the value');
}

/** `shown` is the form that is on show. */
export function copyChoices(body: Body, shown: Form | undefined): MenuItem[] {
  const laidOut = shown !== undefined && shown !== 'text' && shown !== 'bytes';
  const copyHex = async () => copyText(hexOf(await readToCopy(body, 'bytes', MAX_HEX_COPY_BYTES)), 'the body as hex');
  return [
    ...(body.facts.charset === null ? [] : [{ title: 'Copy the text', run: () => copyForm(body, 'text') }]),
    ...(laidOut ? [{ title: 'Copy as shown', run: () => copyForm(body, shown) }] : []),
    { title: 'Copy as Base64', run: () => copyBase64(body) },
    { title: 'Copy as hex', run: copyHex },
  ];
}

export async function saveBody(body: Body, form: 'bytes' | 'stored' = 'bytes'): Promise<void> {
  const { fileName, codings } = body.facts;
  const suffixes = form === 'stored' ? codings.map((coding) => coding.replace(/\W/g, '').replace('gzip', 'gz')) : [];
  const defaultPath = [fileName, ...suffixes].join('.');
  const path = await call('desktop.chooseSavePath', { title: 'Save the body', defaultPath });
  if (path === null) return;
  const announce = setTimeout(() => useSaving.setState((paths) => [...paths, path], true), QUIET_SAVE_MS);
  try {
    const saved = await call('content.save', { body: body.id, form, path });
    if (saved === null) return;
    const notes = saved.ended ? saved.notes : [...saved.notes, 'The rest has not arrived yet.'];
    toast([`Saved ${formatSize(saved.size)}.`, ...notes].join(' '), {
      tone: notes.length > 0 ? 'warn' : 'ok',
      action: { label: 'Show', run: () => call('desktop.showInFolder', { path }) },
    });
  } finally {
    clearTimeout(announce);
    useSaving.setState((paths) => paths.filter((other) => other !== path), true);
  }
}

export function saveChoices(body: Body): MenuItem[] {
  return [
    { title: 'Save decoded…', run: () => saveBody(body) },
    { title: `Save as it was sent (${body.facts.codings.join(', ')})…`, run: () => saveBody(body, 'stored') },
  ];
}
