// The errors that callers tell apart. The `Err…` values are compared by identity, as in Go.

/** A handler throws this to cut its response off without a line in the log. */
export const ErrAbortHandler: Error = new Error('the handler aborted its response');
export const ErrBodyNotAllowed: Error = new Error('the status of this response allows no body');
export const ErrBodyReadAfterClose: Error = new Error('the body was read after it was closed');
export const ErrContentLength: Error = new Error('more was written than the declared Content-Length');
/** `readRequest` or `readResponse` found that the input had ended between messages. */
export const ErrEndOfInput: Error = new Error('the input has ended');
export const ErrHandlerTimeout: Error = new Error('the handler ran out of time');
export const ErrHijacked: Error = new Error('the connection has been hijacked');
export const ErrMissingBoundary: Error = new Error('the multipart Content-Type names no boundary');
export const ErrNotMultipart: Error = new Error('the Content-Type of the request is not multipart/form-data');
export const ErrNotSupported: Error = new Error('this connection or writer does not support the operation');
export const ErrServerClosed: Error = new Error('the server is closed');
/** A transport given to `registerProtocol` throws this to hand the request back. */
export const ErrSkipAltProtocol: Error = new Error('skip the registered protocol');
/** `checkRedirect` throws or returns this to get the redirect itself as the response. */
export const ErrUseLastResponse: Error = new Error('use the last response');

/** A message, URL or form that breaks the rules of its format. */
export class ProtocolError extends Error {
  override readonly name = 'ProtocolError';
}

/** A body went past the limit of `maxBytesReader`, or a form past its own. */
export class MaxBytesError extends Error {
  override readonly name = 'MaxBytesError';
  readonly limit: number;

  constructor(limit: number) {
    super(`the request body is over ${limit} bytes`);
    this.limit = limit;
  }
}
