/** One length-prefixed message. Flag 1 is "compressed", and 0x80 marks gRPC-Web's trailers. */
export function grpcFrame(message, flags = 0) {
  const bytes = Buffer.from(message);
  const prefix = Buffer.from([flags, 0, 0, 0, 0]);
  prefix.writeUInt32BE(bytes.length, 1);
  return Buffer.concat([prefix, bytes]);
}
