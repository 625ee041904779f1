import { type FailureCode, messageOf } from '../../../src-shared/failure.ts';
import type { Response } from '../message/response.ts';
import { Url } from '../message/url.ts';
import { TransferError } from '../raw/transfer-error.ts';

/** Why a client got no response. `cause` is the error underneath. */
export class UrlError extends Error {
  override readonly name = 'UrlError';
  readonly method: string;
  /** With any password hidden. */
  readonly url: string;
  /** Stable, as in the inspector: `dns`, `refused`, `timeout`, `certificate`, `reset` and so on. */
  readonly code: FailureCode;
  /** The redirect that `checkRedirect` would not follow. Its body is closed. */
  readonly response: Response | undefined;

  constructor(method: string, url: Url, cause: unknown, response?: Response) {
    const shown = String(url.password === undefined ? url : Object.assign(new Url(url), { password: '***' }));
    super(`${method} ${shown}: ${messageOf(cause)}`, { cause });
    this.method = method;
    this.url = shown;
    this.code = cause instanceof TransferError ? cause.code : 'other';
    this.response = response;
  }

  get timeout(): boolean {
    return this.code === 'timeout';
  }
}
