export interface Credentials {
  readonly username: string;
  readonly password: string;
}

/** The value of an `Authorization` field (RFC 7617). */
export function basicAuthValue(username: string, password = ''): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export function parseBasicAuth(value: string): Credentials | undefined {
  const encoded = /^basic ([a-z\d+/]*={0,2})$/i.exec(value)?.[1];
  if (encoded === undefined || encoded.length % 4 !== 0) return undefined;
  const text = Buffer.from(encoded, 'base64').toString();
  const colon = text.indexOf(':');
  return colon < 0 ? undefined : { username: text.slice(0, colon), password: text.slice(colon + 1) };
}
