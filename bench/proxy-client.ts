import { Agent, get } from 'node:http';

/** A client that keeps its connections to a proxy open, and opens as many as it needs, up to `maxSockets`. */
export function proxyClient(port: number, maxSockets: number) {
  const agent = new Agent({ keepAlive: true, maxSockets, maxFreeSockets: maxSockets });
  /** Whether the whole answer came, with a 200. */
  function fetched(url: string): Promise<boolean> {
    return new Promise((resolve) => {
      get({ agent, host: '127.0.0.1', port, path: url, headers: { Host: new URL(url).host } }, (response) => {
        response.resume().on('close', () => resolve(response.complete && response.statusCode === 200));
      }).on('error', () => resolve(false));
    });
  }
  return { fetched, close: () => agent.destroy() };
}
