/** The bytes that a person has typed or pasted in hexadecimal: `ca fe`, `CA:FE`, `0xca, 0xfe` or `\xca\xfe`. */
export function typedHex(text: string): Uint8Array<ArrayBuffer> | undefined {
  const digits = text.replace(/0x|\\x|[\s,:]/gi, '');
  if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits)) return undefined;
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

export const NOT_HEX = 'write each byte as two hexadecimal digits';
