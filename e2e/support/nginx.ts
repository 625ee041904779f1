import { mkdirSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { isRoot } from '../../build/machine/commands.js';
import { onCleanUp, tempDir } from './cleanup.ts';
import { freePort } from './free-port.ts';
import { originCertificates } from './origin-certificates.ts';
import { Program } from './programs.ts';

export interface NginxOptions {
  /** The files to serve, by path. */
  files?: Record<string, string | Uint8Array>;
  /** Directives for the `server` block. */
  server?: string;
  /** Whether the TLS port offers HTTP/2. The default is true. */
  http2?: boolean;
}

export interface Nginx {
  port: number;
  tlsPort: number;
  /** `http://127.0.0.1:PORT` */
  url: string;
  /** `https://localhost:PORT` */
  tlsUrl: string;
  /** The CA that signed its certificate. */
  caFile: string;
  /** The folder that it serves. */
  root: string;
  stop(): Promise<unknown>;
}

/** Real nginx on loopback, with one plain port and one TLS port. */
export async function startNginx({ files = {}, server = '', http2 = true }: NginxOptions = {}): Promise<Nginx> {
  const prefix = tempDir();
  const root = join(prefix, 'www');
  mkdirSync(root);
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
  }
  const { keyFile, certFile, caFile } = await originCertificates();
  const [port, tlsPort] = await Promise.all([freePort(), freePort()]);
  const tempPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    join(prefix, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log stderr notice; worker_rlimit_nofile 16384;
    ${isRoot() ? `user ${userInfo().username};` : ''}
    events { worker_connections 12000; }
    http {
      access_log off; keepalive_requests 100000000; client_max_body_size 0; ${tempPaths.join(' ')}
      types { text/html html; text/css css; text/javascript js; application/json json; image/svg+xml svg; image/png png; }
      server {
        listen 127.0.0.1:${port} backlog=8192;
        listen 127.0.0.1:${tlsPort} ssl ${http2 ? 'http2' : ''};
        ssl_certificate "${certFile}"; ssl_certificate_key "${keyFile}"; ssl_protocols TLSv1.2 TLSv1.3;
        root www;
        ${server}
      }
    }`,
  );
  const program = new Program('nginx', ['-p', prefix, '-c', 'nginx.conf', '-e', 'stderr']);
  const [, worker] = await program.waitFor(/start worker process (\d+)\s/);
  // Killing the master process at clean-up would leave its worker running.
  onCleanUp(() => {
    if (program.child.exitCode === null && program.child.kill('SIGKILL')) process.kill(Number(worker), 'SIGKILL');
  });
  const urls = { url: `http://127.0.0.1:${port}`, tlsUrl: `https://localhost:${tlsPort}` };
  return { port, tlsPort, ...urls, caFile, root, stop: () => program.stop() };
}
