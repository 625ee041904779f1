// `roundtrip/http`. Whatever is exported here must keep working in every later version.
export { statusText } from '../wire/status-text.ts';
export {
  type CallOptions,
  Client,
  type ClientOptions,
  DefaultClient,
  type FormInit,
  get,
  head,
  post,
  postForm,
} from './client/client.ts';
export type { ClientTrace } from './client/client-trace.ts';
export { proxyFromEnvironment, proxyURL } from './client/proxy-environment.ts';
export type { RoundTripper } from './client/round-tripper.ts';
export { DefaultTransport, Transport } from './client/transport.ts';
export {
  DefaultMaxIdleConnsPerHost,
  type DialFunc,
  type ProxyFunc,
  type TransportOptions,
} from './client/transport-options.ts';
export { UrlError } from './client/url-error.ts';
export { type Cookie, cookieString, parseCookie, parseSetCookie, validateCookie } from './cookies/cookie.ts';
export { type CookieJar, MemoryCookieJar } from './cookies/cookie-jar.ts';
export { fileServer, serveFile } from './files/file-server.ts';
export { type Content, Dir, type DirEntry, type File, type FileSystem } from './files/file-system.ts';
export { newFileTransport } from './files/file-transport.ts';
export { serveContent } from './files/serve-content.ts';
export type { FormFile, MultipartForm } from './forms/multipart-form.ts';
export { MultipartReader, type Part } from './forms/multipart-reader.ts';
export { type Body, type BodyInit, NoBody } from './message/body.ts';
export { type DumpOptions, dumpRequest, dumpRequestOut, dumpResponse } from './message/dump.ts';
export {
  ErrAbortHandler,
  ErrBodyNotAllowed,
  ErrBodyReadAfterClose,
  ErrContentLength,
  ErrEndOfInput,
  ErrHandlerTimeout,
  ErrHijacked,
  ErrMissingBoundary,
  ErrNotMultipart,
  ErrNotSupported,
  ErrServerClosed,
  ErrSkipAltProtocol,
  ErrUseLastResponse,
  MaxBytesError,
  ProtocolError,
} from './message/errors.ts';
export { canonicalHeaderKey, Header, type HeaderInit } from './message/header.ts';
export { parseHTTPVersion } from './message/message.ts';
export { readRequest, readResponse } from './message/read-message.ts';
export { newRequest, type Request, type RequestInit } from './message/request.ts';
export { Response, type ResponseInit } from './message/response.ts';
export { detectContentType } from './message/sniff.ts';
export { Method, Status } from './message/status.ts';
export { parseTime } from './message/time.ts';
export type { TlsState } from './message/tls-state.ts';
export { Url, type UrlInit } from './message/url.ts';
export type { Writer } from './message/writer.ts';
export { newSingleHostReverseProxy, ReverseProxy, type ReverseProxyOptions } from './reverse-proxy/reverse-proxy.ts';
export { allowQuerySemicolons, maxBytesHandler, maxBytesReader, stripPrefix } from './routing/middleware.ts';
export { error, notFound, notFoundHandler, redirect, redirectHandler, setCookie } from './routing/replies.ts';
export { DefaultServeMux, handle, handleFunc, ServeMux } from './routing/serve-mux.ts';
export { timeoutHandler } from './routing/timeout-handler.ts';
export {
  type Handler,
  type HandlerFunc,
  type HandlerLike,
  type HijackedConnection,
  handlerFunc,
  type ResponseWriter,
  TrailerPrefix,
} from './server/handler.ts';
export { listenAndServe, listenAndServeTLS, Server, type ShutdownOptions, serve, serveTLS } from './server/server.ts';
export {
  type ConnState,
  DefaultMaxHeaderBytes,
  type ListenAddress,
  type ServerOptions,
} from './server/server-options.ts';
