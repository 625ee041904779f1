import { fixedBytes } from '../open-body/live-bytes.ts';

export const NEVER = new AbortController().signal;

export function bytesOf(content) {
  const bytes = Buffer.from(content);
  return fixedBytes(bytes.length, (start, end) => bytes.subarray(start, end));
}
