import { constants, type Http2Session, type SessionOptions } from 'node:http2';
import type { Goaway } from '../../wire/http2-goaway.ts';
import { DEFAULT_MAX_HEAD_BYTES } from './http1-channel.ts';

/** How far a stream's sender can run ahead of its reader. The protocol's 64 KiB would throttle any real link. */
const STREAM_WINDOW_BYTES = 1024 * 1024;
const CONNECTION_WINDOW_BYTES = 16 * 1024 * 1024;
const MAX_STREAMS = 1000;

/** Limits wide enough for whatever HTTP/1 would carry. */
export function sessionOptions(maxHeadBytes = DEFAULT_MAX_HEAD_BYTES): SessionOptions {
  return {
    maxSessionMemory: 256,
    maxHeaderListPairs: 4096,
    maxSendHeaderBlockLength: DEFAULT_MAX_HEAD_BYTES,
    settings: {
      enablePush: false,
      initialWindowSize: STREAM_WINDOW_BYTES,
      maxConcurrentStreams: MAX_STREAMS,
      maxHeaderListSize: maxHeadBytes,
    },
  };
}

export function widenWindow(session: Http2Session): void {
  if (!session.destroyed) session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
}

const ERROR_NAMES = `NO_ERROR PROTOCOL_ERROR INTERNAL_ERROR FLOW_CONTROL_ERROR SETTINGS_TIMEOUT STREAM_CLOSED
  FRAME_SIZE_ERROR REFUSED_STREAM CANCEL COMPRESSION_ERROR CONNECT_ERROR ENHANCE_YOUR_CALM INADEQUATE_SECURITY
  HTTP_1_1_REQUIRED`.split(/\s+/);

/** The name of an error code of RFC 9113 §7. */
export function errorName(code: number): string {
  return ERROR_NAMES[code] ?? `code ${code}`;
}

/** Why this side gave a connection up, from the GOAWAY that it sent. */
export function faultCause({ code, text }: Goaway): string {
  return `a bad HTTP/2 frame (${errorName(code)}${text === '' ? '' : `: ${text}`})`;
}

export const {
  NGHTTP2_CANCEL: CANCEL,
  NGHTTP2_INTERNAL_ERROR: INTERNAL_ERROR,
  NGHTTP2_REFUSED_STREAM: REFUSED_STREAM,
} = constants;
