import type { IdentityFiles } from '../certs/certificate-files.ts';

/** Settings from the command line. They are plain data with absolute paths, so they can be sent to another process. */
export interface NetworkOverrides {
  /** Addresses and CIDR ranges. */
  readonly allow?: readonly string[] | undefined;
  readonly allowLoopback?: boolean | undefined;
  readonly reverse?: string | undefined;
  readonly include?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  readonly passThrough?: readonly string[] | undefined;
  readonly upstreamProxy?: string | undefined;
  readonly bypass?: readonly string[] | undefined;
  readonly upstreamCaFiles?: readonly string[] | undefined;
  /** Hosts whose certificates are not verified. */
  readonly unverified?: readonly string[] | undefined;
  readonly clientCertificates?: ReadonlyArray<IdentityFiles & { readonly host: string }> | undefined;
}
