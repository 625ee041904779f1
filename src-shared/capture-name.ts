export const CAPTURE_EXTENSION = 'rtcap';

/** Whether a file is to be opened as a capture. Any other is imported into the current one. */
export function isCaptureName(path: string): boolean {
  return path.toLowerCase().endsWith(`.${CAPTURE_EXTENSION}`);
}
