// The two settings that are URLs. Messages never quote one, because it may hold a password.

function parseUrl(text: string, what: string, schemes: readonly string[], example: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || url.hostname === '') throw new Error(`${what} must be a URL such as ${example}`);
  if (!schemes.includes(url.protocol.slice(0, -1))) {
    throw new Error(`${what} must start with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);
  }
  if (url.port === '0') throw new Error(`${what} cannot have the port 0`);
  if (url.search !== '' || url.hash !== '') throw new Error(`${what} cannot have a query or a fragment`);
  return url;
}

export function parseReverseTarget(text: string): URL {
  const url = parseUrl(text.trim(), 'the reverse target', ['http', 'https'], 'http://localhost:3000');
  if (url.username !== '' || url.password !== '') {
    throw new Error('the reverse target cannot have a user name or a password');
  }
  return url;
}

/** `host:port` alone means an HTTP proxy, as it does to curl. */
export function parseUpstreamProxy(text: string): URL {
  const written = text.includes('://') ? text.trim() : `http://${text.trim()}`;
  const url = parseUrl(written, 'the upstream proxy', ['http', 'https', 'socks5', 'socks5h'], 'http://proxy.test:3128');
  if (url.pathname.length > 1) throw new Error('the upstream proxy cannot have a path, and PAC files are not read');
  try {
    decodeURIComponent(`${url.username}:${url.password}`);
  } catch (cause) {
    throw new Error("a % in the upstream proxy's user name or password must be written as %25", { cause });
  }
  return url;
}
