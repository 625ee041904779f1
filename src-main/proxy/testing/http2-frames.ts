// HTTP/2 frames as Latin-1 text, for what Node's own peers cannot send or cannot tell apart.
const TYPES = ['DATA', 'HEADERS', 'PRIORITY', 'RST_STREAM', 'SETTINGS', 'PUSH_PROMISE', 'PING'];
export const END_STREAM = 1;
const END_HEADERS = 4;

const bytesOf = (number, count) => Buffer.from(number.toString(16).padStart(count * 2, '0'), 'hex').toString('latin1');

export const frame = (type, payload = '', flags = 0, stream = 1) =>
  bytesOf(payload.length, 3) + bytesOf(TYPES.indexOf(type), 1) + bytesOf(flags, 1) + bytesOf(stream, 4) + payload;

/** RFC 7541 §5.2, for up to 16 KB. */
function literal(text) {
  const over = text.length - 127;
  if (over < 0) return String.fromCharCode(text.length) + text;
  return String.fromCharCode(127, ...(over < 128 ? [over] : [0x80 | (over & 0x7f), over >> 7])) + text;
}

export function headers(fields, flags = 0) {
  const block = Object.entries(fields).map(([name, value]) => `\0${literal(name)}${literal(value)}`);
  return frame('HEADERS', block.join(''), flags | END_HEADERS);
}

/** Takes frames up to the next one of stream 1. */
export async function nextFrame(peer) {
  for (;;) {
    const header = Buffer.from(await peer.take(9), 'latin1');
    const payload = await peer.take(header.readUIntBE(0, 3));
    if (header.readUInt32BE(5) === 1) return { type: TYPES[header[3]], ends: (header[4] & END_STREAM) !== 0, payload };
  }
}

const SETTINGS = frame('SETTINGS', '', 0, 0);

/** A client's first bytes, up to the HEADERS of a request. Only a GET ends with them. */
export function streamOpening(method, more = {}) {
  const fields = { ':method': method, ':scheme': 'http', ':authority': 'localhost', ':path': '/', ...more };
  return `PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n${SETTINGS}${headers(fields, method === 'GET' ? END_STREAM : 0)}`;
}

/** Both ends of one stream through the proxy of `rig`, once its origin has read the request's HEADERS. */
export async function beginStream(rig, method = 'GET') {
  const client = (await rig.tunnel(rig.origin.authority)).send(streamOpening(method));
  const upstream = await rig.origin.next();
  await upstream.through('SM\r\n\r\n');
  await nextFrame(upstream.send(SETTINGS));
  return { client, upstream };
}
