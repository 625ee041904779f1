export function hexOf(bytes: Uint8Array, separator = ''): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator);
}

/** One line for each `width` bytes: the offset, the bytes in hex, and those of them that are printable ASCII. */
export function hexDump(bytes: Uint8Array, start: number, width: number) {
  const digits = Math.max(8, (start + bytes.length).toString(16).length);
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += width) {
    const row = bytes.subarray(at, at + width);
    const ascii = String.fromCharCode(...row.map((byte) => (byte >= 0x20 && byte < 0x7f ? byte : 0x2e)));
    lines.push(`${(start + at).toString(16).padStart(digits, '0')}  ${hexOf(row, ' ').padEnd(width * 3)} ${ascii}`);
  }
  const lineLength = digits + 2 + width * 4 + 2;
  return {
    text: lines.join('\n'),
    /** Where the two digits of the byte at this offset start in `text`. */
    placeOf: (offset: number) =>
      Math.floor((offset - start) / width) * lineLength + digits + 2 + ((offset - start) % width) * 3,
  };
}
