import type { Request } from '../message/request.ts';
import type { Response } from '../message/response.ts';

/** Carries out one exchange, with no redirects and no cookies. Wrap one to change what a client does. */
export interface RoundTripper {
  /** Resolves at the response's head, whatever its status. It uses up or closes the request's body, also when it fails. */
  roundTrip(request: Request): Promise<Response>;
  closeIdleConnections?(): void;
}
