function names(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** The flags that shape a request and take a value. */
const VALUE_FLAGS = [
  'config',
  'continue-at',
  'cookie',
  'data',
  'data-ascii',
  'data-binary',
  'data-raw',
  'data-urlencode',
  'etag-compare',
  'form',
  'form-string',
  'header',
  'json',
  'max-time',
  'oauth2-bearer',
  'proto-default',
  'range',
  'referer',
  'request',
  'request-target',
  'time-cond',
  'upload-file',
  'url',
  'url-query',
  'user',
  'user-agent',
  'variable',
] as const;

/** The flags that shape a request and take none. `--no-` before one undoes it. */
const SWITCHES = [
  'anyauth',
  'basic',
  'compressed',
  'digest',
  'form-escape',
  'get',
  'globoff',
  'head',
  'http1.0',
  'http1.1',
  'http2',
  'http2-prior-knowledge',
  'location',
  'negotiate',
  'next',
  'ntlm',
  'path-as-is',
  'tr-encoding',
] as const;

export type ValueFlag = (typeof VALUE_FLAGS)[number];
export type Switch = (typeof SWITCHES)[number];

/** The other flags of curl 7 and 8 that take a value, which must not be mistaken for a URL. */
const IGNORED_WITH_VALUE = new Set(
  names(`
  abstract-unix-socket alt-svc aws-sigv4 cacert capath cert cert-type ciphers connect-timeout connect-to cookie-jar
  create-file-mode crlfile curves delegation dns-interface dns-ipv4-addr dns-ipv6-addr dns-servers doh-url dump-header
  ech egd-file engine etag-save expect100-timeout ftp-account ftp-alternative-to-user ftp-method ftp-port
  ftp-ssl-ccc-mode happy-eyeballs-timeout-ms haproxy-clientip hostpubmd5 hostpubsha256 hsts interface ip-tos
  ipfs-gateway keepalive-cnt keepalive-time key key-type knownhosts krb libcurl limit-rate local-port login-options
  mail-auth mail-from mail-rcpt max-filesize max-redirs netrc-file noproxy output output-dir parallel-max
  parallel-max-host pass pinnedpubkey preproxy proto proto-redir proxy proxy-cacert proxy-capath proxy-cert
  proxy-cert-type proxy-ciphers proxy-crlfile proxy-header proxy-key proxy-key-type proxy-pass proxy-pinnedpubkey
  proxy-service-name proxy-tls13-ciphers proxy-tlsauthtype proxy-tlspassword proxy-tlsuser proxy-user proxy1.0 pubkey
  quote random-file rate resolve retry retry-delay retry-max-time sasl-authzid service-name sigalgs socks4 socks4a
  socks5 socks5-gssapi-service socks5-hostname speed-limit speed-time ssl-sessions stderr telnet-option tftp-blksize
  tls-max tls13-ciphers tlsauthtype tlspassword tlsuser trace trace-ascii trace-config unix-socket upload-flags
  vlan-priority write-out`),
);

const SHORT_FLAGS = new Map(
  names(`
  A=user-agent b=cookie c=cookie-jar C=continue-at d=data D=dump-header e=referer E=cert F=form g=globoff G=get
  H=header I=head K=config L=location m=max-time o=output P=ftp-port Q=quote r=range t=telnet-option T=upload-file
  u=user U=proxy-user w=write-out x=proxy X=request y=speed-time Y=speed-limit z=time-cond 0=http1.0 :=next`).map(
    (pair) => [pair.charAt(0), pair.slice(2)],
  ),
);

/** The other flags that follow redirects. They differ from `--location` only in what later requests carry. */
const LIKE_LOCATION = /^(no-)?(?:follow|location-trusted)$/;

export type FlagMeaning =
  | { readonly kind: 'value'; readonly name: ValueFlag }
  | { readonly kind: 'switch'; readonly name: Switch; readonly on: boolean }
  | { readonly kind: 'ignored'; readonly takesValue: boolean };

function exactly(name: string): FlagMeaning | undefined {
  const value = VALUE_FLAGS.find((flag) => flag === name);
  if (value !== undefined) return { kind: 'value', name: value };
  const toggle = SWITCHES.find((flag) => flag === name || `no-${flag}` === name);
  if (toggle !== undefined) return { kind: 'switch', name: toggle, on: toggle === name };
  if (LIKE_LOCATION.test(name)) return exactly(name.replace(LIKE_LOCATION, '$1location'));
  if (IGNORED_WITH_VALUE.has(name)) return { kind: 'ignored', takesValue: true };
  return undefined;
}

const UNKNOWN: FlagMeaning = { kind: 'ignored', takesValue: false };

/** A long flag without its dashes. As in curl, it may be cut short while only one flag starts that way. */
export function longFlag(name: string): FlagMeaning {
  const exact = exactly(name);
  if (exact !== undefined) return exact;
  const [only, ...others] = [...VALUE_FLAGS, ...SWITCHES].filter((flag) => flag.startsWith(name));
  return (only !== undefined && others.length === 0 && exactly(only)) || UNKNOWN;
}

export function shortFlag(letter: string): FlagMeaning {
  return exactly(SHORT_FLAGS.get(letter) ?? '') ?? UNKNOWN;
}
