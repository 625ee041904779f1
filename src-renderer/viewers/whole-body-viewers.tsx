// The viewers that need all of a body at once, and so are offered only up to a size.

import { useEffect, useMemo, useState } from 'react';
import type { Form } from '../../src-shared/content.ts';
import { latin1View } from '../../src-shared/field-text.ts';
import { parseMediaType } from '../../src-shared/media-type.ts';
import { formPairs } from '../../src-shared/url-encoding.ts';
import { PairTable } from '../detail/pair-table.tsx';
import { ScrollRegion } from '../detail/scroll-region.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { inertHtml } from './inert-html.ts';
import { type Body, useBodyCall } from './use-body.ts';
import type { ViewerProps } from './viewer.ts';

export const MAX_PREVIEW_BYTES = 4 * 1024 ** 2;
export const MAX_FORM_BYTES = 4 * 1024 ** 2;
export const MAX_IMAGE_BYTES = 32 * 1024 ** 2;

function useWhole(body: Body, form: Form, length: number): Uint8Array | undefined {
  return useBodyCall('content.read', { body: body.id, form, start: 0, length }).value?.bytes;
}

export function HtmlPreview({ body }: ViewerProps) {
  // A byte of another charset becomes at most three of UTF-8.
  const bytes = useWhole(body, 'text', 3 * MAX_PREVIEW_BYTES);
  const html = useMemo(() => bytes && inertHtml(new TextDecoder().decode(bytes)), [bytes]);
  if (bytes === undefined) return null;
  if (html === undefined) return <EmptyState title="This page cannot be previewed safely">Read it as HTML.</EmptyState>;
  return (
    <>
      <iframe className="viewer-preview" title="Preview of the page" sandbox="" srcDoc={html} />
      <p className="viewer-caption muted">The preview runs no script and loads nothing.</p>
    </>
  );
}

export function FormViewer({ body }: ViewerProps) {
  const bytes = useWhole(body, 'bytes', MAX_FORM_BYTES);
  const charset = parseMediaType(body.facts.contentType).parameters.get('charset');
  const pairs = useMemo(() => (bytes ? formPairs(latin1View(bytes), charset) : []), [bytes, charset]);
  return (
    <ScrollRegion className="scroll padded" label="Form">
      <PairTable label="Form fields" pairs={pairs} />
    </ScrollRegion>
  );
}

/** An <img> runs no script and loads nothing, also when it shows SVG. */
export function ImageViewer({ body }: ViewerProps) {
  const bytes = useWhole(body, 'bytes', MAX_IMAGE_BYTES);
  const type = body.facts.charset !== null && body.facts.start.includes('<svg') ? 'image/svg+xml' : '';
  const [image, setImage] = useState<{ url: string; size?: string; broken?: boolean }>();
  useEffect(() => {
    if (bytes === undefined) return;
    const url = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>], { type }));
    setImage({ url });
    return () => URL.revokeObjectURL(url);
  }, [bytes, type]);
  if (image === undefined) return null;
  if (image.broken) {
    return (
      <EmptyState title="This image cannot be shown">It is damaged, or in a format that the window lacks.</EmptyState>
    );
  }
  return (
    <>
      <div className="viewer-image">
        <img
          src={image.url}
          alt="The body"
          onLoad={({ currentTarget: shown }) =>
            setImage({ ...image, size: `${shown.naturalWidth} × ${shown.naturalHeight}` })
          }
          onError={() => setImage({ ...image, broken: true })}
        />
      </div>
      <p className="viewer-caption muted numeric">{image.size}</p>
    </>
  );
}
